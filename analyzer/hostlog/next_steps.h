#pragma once

#include <string>
#include <vector>

#include "hostlog/log.h"

namespace t10pi::hostlog {

struct Step {
  std::string text;
  std::vector<std::string> commands;  // For a shell. They only read from the device.
};

// How to get the data that a log lacks: a dump for each of the first few devices, or a capture.
std::vector<Step> next_steps(const Log& log);

}  // namespace t10pi::hostlog
