#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "report/writers.h"
#include "scan/inspect.h"

namespace t10pi::cli {

inline constexpr int exit_trouble = 2;

// Wrong usage, or a file that cannot be read or written. The message is one line that names it and the cause.
class Trouble : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Action : std::uint8_t { print, check, commands, show, extract };
enum class Colour : std::uint8_t { automatic, always, never };

// What the command line asks for, validated.
struct Invocation {
  Action action = Action::print;
  std::string text;  // The help or the version, for `print`.

  std::vector<scan::Input> inputs;  // One, except for `check`.
  engine::Options options;
  report::Policy policy;
  scan::CommandChoice choice;
  unsigned jobs = 1;
  bool failed_only = false;

  report::Format format = report::Format::text;
  std::string output = "-";
  std::optional<std::string> junit;
  Colour colour = Colour::automatic;
  bool verbose = false;
};

// Takes the words after the program's name. Throws Trouble.
Invocation parse_arguments(std::vector<std::string> words);

}  // namespace t10pi::cli
