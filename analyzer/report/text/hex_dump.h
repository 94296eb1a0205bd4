#pragma once

#include <string>
#include <vector>

#include "base/bytes.h"
#include "base/range_set.h"
#include "report/text/page.h"

namespace t10pi::report {

struct Mark {
  Range bytes;
  std::string label;
};

// The first and last rows and those around each mark, with the marks underlined; all rows on a verbose page.
void write_hex_dump(Page& page, Bytes bytes, const std::vector<Mark>& marks);

}  // namespace t10pi::report
