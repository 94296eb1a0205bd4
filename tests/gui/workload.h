#pragma once

#include "model/capture.h"

namespace t10pi::gui {

// Random reads and writes that overlap, as the engine would report them. A file of as many would be
// gigabytes.
struct Workload {
  std::uint64_t commands = 1'000'000;
  std::uint32_t devices = 1;
  std::uint32_t queue_depth = 32;
  std::uint64_t one_read_in = 2;
  std::uint64_t gap_every = 0;  // The capture loses something at every so many commands; 0 for never.
  std::uint64_t first_bad = 0;  // The number of the first command with a wrong guard; 0 for none.
  std::uint64_t bad_every = 0;  // And how often that happens again; 0 for never.
};

CapturePointer capture_of(const Workload& workload);

}  // namespace t10pi::gui
