#include "cli/options/help.h"

#include <fmt/core.h>

namespace t10pi::cli {
namespace {

constexpr Option help_option{"-h,--help", nullptr, "Print this help and exit"};

std::string help_row(std::string_view term, std::string_view meaning) {
  return fmt::format("  {:<30}  {}\n", term, meaning);
}

std::string help_row(const Option& option) {
  return help_row(fmt::format("{} {}", option.names, option.value != nullptr ? option.value : ""),
                  option.description);
}

}  // namespace

std::string help_text(const Program& program) {
  std::string text =
      fmt::format("{}\nUsage: t10pi [COMMAND] [OPTIONS] FILE...\n\nCommands:\n", program.summary);
  for (const Subcommand& subcommand : program.subcommands)
    text += help_row(subcommand.name, subcommand.summary);
  return fmt::format("{}\nOptions:\n{}{}\n{}\n", text, help_row(help_option),
                     help_row("--version", "Print the version and exit"), program.epilogue);
}

std::string help_text(const Subcommand& subcommand) {
  std::string text = fmt::format("{}\nUsage: t10pi {} [OPTIONS] {}...\n\nArguments:\n{}\nOptions:\n{}",
                                 subcommand.summary, subcommand.name, subcommand.files,
                                 help_row(subcommand.files, subcommand.files_help), help_row(help_option));
  for (const Option& option : subcommand.options) {
    if (option.group == nullptr) text += help_row(option);
  }
  std::string_view group;
  for (const Option& option : subcommand.options) {
    if (option.group == nullptr) continue;
    if (group != option.group) text += fmt::format("\n{}:\n", option.group);
    group = option.group;
    text += help_row(option);
  }
  return fmt::format("{}\n{}\n", text, subcommand.epilogue);
}

}  // namespace t10pi::cli
