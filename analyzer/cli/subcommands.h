#pragma once

#include "cli/options/parser.h"

// A subcommand's own file has its options, its help and its work.
namespace t10pi::cli {

Subcommand check_subcommand();
Subcommand log_subcommand();
Subcommand blocks_subcommand();
Subcommand commands_subcommand();
Subcommand show_subcommand();
Subcommand compare_subcommand();
Subcommand extract_subcommand();
Subcommand redact_subcommand();

Program program();

}  // namespace t10pi::cli
