#pragma once

#include <string>

#include "capture/record.h"

namespace t10pi::capture {

// Reads a capture in any form, told by its content. Throws what byte_source.h lists.
void read_file(const std::string& path, RecordSink& sink);

}  // namespace t10pi::capture
