#pragma once

#include <string>
#include <vector>

#include "cli/options/parser.h"

namespace t10pi::cli {

// Makes the first word a subcommand, --help or --version: "help check" is "check --help", and "field.pcap" is
// "check field.pcap". Throws Trouble for what looks like a mistyped or misplaced subcommand.
void put_command_first(const Program& program, std::vector<std::string>& words);

}  // namespace t10pi::cli
