#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "cli/options/arguments.h"

namespace t10pi::cli {

struct Subcommand {
  const char* name = nullptr;
  const char* summary = nullptr;
  const char* files = nullptr;       // What its files are called in the help: "CAPTURE".
  const char* files_help = nullptr;  // What they are.
  const char* needs = nullptr;       // The same in "check needs a capture".
  std::vector<Option> options;
  const char* epilogue = nullptr;  // Examples and exit statuses.
  // Returns the exit status, or throws Trouble. A signal sets `stop`.
  int (*run)(const Arguments& arguments, std::atomic<bool>& stop) = nullptr;
};

struct Program {
  const char* summary = nullptr;
  std::vector<Subcommand> subcommands;  // The first is meant when none is named.
  const char* epilogue = nullptr;
};

struct Request {
  const Subcommand* subcommand = nullptr;  // Null if `text` is all that is asked for.
  Arguments arguments;
  std::string text;  // The help or the version.
};

// Takes the words after the program's name. Throws Trouble.
Request parse_command_line(const Program& program, std::vector<std::string> words);

}  // namespace t10pi::cli
