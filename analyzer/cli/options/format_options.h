#pragma once

#include <vector>

#include "cli/options/arguments.h"
#include "engine/options.h"

namespace t10pi::cli {

// --type, --block-length and the like.
std::vector<Option> format_options();
// Those, --ato and --lun.
std::vector<Option> format_options_by_lun();

// Gives each format option to its units, by its place among the --lun options. Throws Trouble.
engine::Options read_format_options(const Arguments& arguments);

}  // namespace t10pi::cli
