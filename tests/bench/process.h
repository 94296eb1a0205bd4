#pragma once

#include <string>
#include <vector>

namespace t10pi::test {

using CommandLine = std::vector<std::string>;

struct Cost {
  double seconds = 0;
  double cpu_seconds = 0;
  double peak_mebibytes = 0;
};

// Runs a program with its output in a file. Throws if it ends with a status above `worst_status`.
Cost run(const CommandLine& command, const std::string& output, int worst_status = 1);

// Runs the commands in turn, `rounds` times, and gives each one's median times and highest peak.
std::vector<Cost> run_interleaved(const std::vector<CommandLine>& commands, int rounds);

}  // namespace t10pi::test
