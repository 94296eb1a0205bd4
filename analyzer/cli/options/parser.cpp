// The only file that includes CLI11, which is slow to compile. It splits the words; the subcommands read
// them.
#include "cli/options/parser.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "cli/options/command_word.h"
#include "cli/options/help.h"

namespace t10pi::cli {
namespace {

void declare(CLI::App& command, const Option& option) {
  if (option.value == nullptr) {
    command.add_flag(option.names)->disable_flag_override();
  } else {
    command.add_option(option.names, CLI::callback_t())->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
}

void declare(CLI::App& app, const Program& described) {
  app.set_version_flag("--version", "t10pi " T10PI_VERSION);
  app.require_subcommand(1);
  for (const Subcommand& subcommand : described.subcommands) {
    CLI::App& command = *app.add_subcommand(subcommand.name);
    command.add_option("files", CLI::callback_t())->expected(0, -1)->allow_extra_args();
    for (const Option& option : subcommand.options) declare(command, option);
  }
}

const Subcommand& subcommand_of(const Program& program, const CLI::App& app) {
  return *std::ranges::find(program.subcommands, app.get_subcommands().front()->get_name(),
                            &Subcommand::name);
}

Arguments collect(const CLI::App& command, const Subcommand& subcommand,
                  const std::vector<std::string>& more_files) {
  Arguments arguments{.command = subcommand.name, .files = command.get_option("files")->results()};
  arguments.files.insert(arguments.files.end(), more_files.begin(), more_files.end());
  if (arguments.files.empty())
    throw Trouble(fmt::format("{0} needs {1}; see 't10pi {0} --help'", subcommand.name, subcommand.needs));

  std::map<const CLI::Option*, std::size_t> taken;
  for (const CLI::Option* option : command.parse_order()) {
    if (option->nonpositional())
      arguments.options.push_back({option->get_name(), option->results().at(taken[option]++)});
  }

  arguments.inputs = arguments.files;
  for (const Option& option : subcommand.options) {
    if (!option.names_input) continue;
    for (const std::string& path : arguments.paths(option.names)) arguments.inputs.push_back(path);
  }
  if (std::ranges::count(arguments.inputs, "-") > 1)
    throw Trouble("standard input (-) can be read only once");
  return arguments;
}

}  // namespace

Request parse_command_line(const Program& program, std::vector<std::string> words) {
  put_command_first(program, words);
  CLI::App app(program.summary, "t10pi");
  declare(app, program);

  // CLI11 takes "--" for the end of a subcommand, and "[a,b]" for a list.
  const auto separator = std::ranges::find(words, "--");
  const std::vector<std::string> more_files(separator == words.end() ? separator : separator + 1,
                                            words.end());
  words.erase(separator, words.end());
  for (std::string& word : words) {
    if (word.starts_with('[') && word.ends_with(']')) word.insert(0, "./");
  }

  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return {.text =
                app.get_subcommands().empty() ? help_text(program) : help_text(subcommand_of(program, app))};
  } catch (const CLI::CallForVersion&) {
    return {.text = app.version() + "\n"};
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
    throw Trouble(fmt::format("{}; see 't10pi {}--help'", error.what(), command));
  }
  const Subcommand& subcommand = subcommand_of(program, app);
  return {&subcommand, collect(*app.get_subcommands().front(), subcommand, more_files)};
}

}  // namespace t10pi::cli
