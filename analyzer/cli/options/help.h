#pragma once

#include <string>

#include "cli/options/parser.h"

// CLI11 lays its own help out differently in each version, and the later ones reflow the examples.
namespace t10pi::cli {

std::string help_text(const Program& program);
std::string help_text(const Subcommand& subcommand);

}  // namespace t10pi::cli
