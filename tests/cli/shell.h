#pragma once

#include <string>
#include <string_view>

#include "support/commands.h"
#include "support/wire.h"

namespace t10pi::test {

struct Ran {
  int status = 0;  // Above 128 for a signal.
  std::string out;
  std::string err;
};

// An empty folder in which bash runs, with t10pi on its path, $S the samples and $SOURCE the checkout.
class Shell {
 public:
  Shell();
  ~Shell();
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;

  [[nodiscard]] Ran run(const std::string& script) const;
  // The standard output of a script, whatever its status, without the last newline.
  [[nodiscard]] std::string out(const std::string& script) const;
  [[nodiscard]] int status(const std::string& script) const { return run(script).status; }
  // Prints the line that makes ctest skip the test, if the script fails.
  [[nodiscard]] bool lacks(const std::string& probe) const;

  void write(const std::string& name, const Packets& packets) const;

 private:
  std::string folder_;
};

// One iSCSI login that carries these commands.
Packets capture_of(const std::vector<Exchange>& exchanges);

std::size_t count_of(std::string_view text, std::string_view part);
inline bool has(std::string_view text, std::string_view part) { return count_of(text, part) != 0; }
// The text with each run of spaces and newlines as one space, so that wrapping does not matter.
std::string unwrapped(std::string_view text);

}  // namespace t10pi::test
