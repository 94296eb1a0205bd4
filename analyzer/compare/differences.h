#pragma once

#include <functional>

#include "compare/comparison.h"
#include "scan/transfer.h"

// What differs in one command between the two points.
namespace t10pi::compare {

using DifferenceSink = std::function<void(Difference)>;

// One without bytes.
Difference difference_in(Kind kind, const events::Command& first, const events::Command& second);

// Of the CDB or the LUN.
void find_in_request(const events::Command& first, const events::Command& second, bool lun_changed,
                     const DifferenceSink& found);
Difference status_difference(const events::Command& first, const events::Command& second);

struct Coverage {
  std::uint64_t compared = 0;
  std::uint64_t not_compared = 0;
};

// Of the bytes that both captures hold.
Coverage find_in_data(const scan::WholeCommand& first, const scan::WholeCommand& second,
                      const DifferenceSink& found);

}  // namespace t10pi::compare
