#pragma once

#include <string>
#include <vector>

namespace t10pi::test {

using CommandLine = std::vector<std::string>;

struct Cost {
  double seconds = 0;
  double peak_mebibytes = 0;
};

// Runs a program with its output in a file. Throws if it ends with a status above `worst_status`.
Cost run(const CommandLine& command, const std::string& output, int worst_status = 1);

// One command's runs, in the order of the rounds.
struct Runs {
  std::vector<Cost> costs;

  [[nodiscard]] double seconds() const;  // The median.
  [[nodiscard]] double peak_mebibytes() const;
  // The median of the rounds' ratios of wall time, and their quartiles.
  [[nodiscard]] std::string ratio_to(const Runs& baseline) const;
};

// Runs the commands in turn, `rounds` times.
std::vector<Runs> run_interleaved(const std::vector<CommandLine>& commands, int rounds);

// The command, confined to this many of the cores that it could use.
CommandLine on_cores(int count, CommandLine command);

}  // namespace t10pi::test
