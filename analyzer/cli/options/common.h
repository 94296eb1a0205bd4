#pragma once

#include <vector>

#include "cli/options/arguments.h"
#include "engine/options.h"
#include "report/writers.h"
#include "scan/run.h"

// Options that several subcommands share. Each reader throws Trouble.
namespace t10pi::cli {

inline constexpr const char* capture_help = "A capture file, compressed or not; - is standard input";

// Output reads these two.
inline constexpr Option output_option{"-o,--output", "FILE", "Write to a file"};
inline constexpr Option colour_option{"--color", "auto|always|never",
                                      "auto: on a terminal, unless NO_COLOR is set"};

inline constexpr Option text_or_json_option{"--format", "text|json", "The output's format (default text)"};
report::Format read_text_or_json(const Arguments& arguments);

// A subcommand's own options, then --compare-data, --ledger-memory, the format options and --lun.
std::vector<Option> with_engine_options(std::vector<Option> own);
engine::Options read_engine_options(const Arguments& arguments);

inline constexpr Option join_option{"--join", nullptr, "The files are the consecutive parts of one capture"};
// A capture for each file, or one with --join.
std::vector<scan::Input> read_captures(const Arguments& arguments);
scan::Input read_one_capture(const Arguments& arguments);

}  // namespace t10pi::cli
