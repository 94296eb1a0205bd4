// The only file that includes CLI11, which is slow to compile. It splits the words; option_values.h reads
// them.
#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <thread>

#include "cli/help.h"
#include "cli/invocation.h"
#include "cli/option_values.h"

namespace t10pi::cli {
namespace {

constexpr const char* format_group = "Format, where the capture does not say";
constexpr std::uint64_t any_number = std::numeric_limits<std::uint64_t>::max();
constexpr unsigned most_jobs_by_default = 4;  // Each job has an engine's memory limits to itself.

CLI::Option* add_value(CLI::App& command, const char* name, const char* value, const char* description) {
  return command.add_option(name, CLI::callback_t(), description)
      ->option_text(value)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_switch(CLI::App& command, const char* name, const std::string& description) {
  command.add_flag(name, description)->disable_flag_override();
}

void add_colour(CLI::App& command) {
  add_value(command, "--color", "auto|always|never", "auto: on a terminal, unless NO_COLOR is set");
}

void add_choice(CLI::App& command) {
  add_value(command, "--command", "N", "The command with this number, as check and commands give it");
  add_value(command, "--frame", "N", "The command that has part of this frame");
}

void add_input_options(CLI::App& command) {
  command.add_option("CAPTURE", CLI::callback_t(), "A capture file, compressed or not; - is standard input")
      ->option_text(" ")
      ->expected(0, -1)
      ->allow_extra_args();
  add_switch(command, "--join", "The files are the consecutive parts of one capture");
  add_value(command, "--ledger-memory", "MIB",
            "Memory for spotting lost writes (default 256; 0 turns it off)");
  const auto add = [&](const char* name, const char* value, const char* description) {
    add_value(command, name, value, description)->group(format_group);
  };
  add("--type", "1|2|3", "Protection type");
  add("--block-length", "N", "Bytes of data in a logical block, without protection");
  add("--intervals-per-block", "N", "Protection intervals in a logical block");
  add("--ato", "0|1", "1 if the host owns the application tag");
  add("--tape-method", "rs-crc|crc32c", "A tape's logical block protection method");
  add("--lun", "N", "Apply these to that unit only; repeat it to start another group");
}

void describe(CLI::App& app) {
  app.set_version_flag("--version", "t10pi " T10PI_VERSION, "Print the version and exit");
  app.require_subcommand(1)->get_formatter()->column_width(34);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("Positionals", "Arguments");
  const auto add = [&](const char* name, const char* description, const char* footer) -> CLI::App& {
    return *app.add_subcommand(name, description)->group("Commands")->footer(footer);
  };

  CLI::App& check = add("check", "Verify captures and explain what is wrong", help::check);
  add_value(check, "--format", "text|json|csv|junit", "The report's format (default text)");
  add_value(check, "-o,--output", "FILE", "Write the report to a file");
  add_value(check, "--junit", "FILE", "Write a JUnit report as well");
  add_switch(check, "--allow-empty", "Nothing to verify is a pass");
  add_switch(check, "--strict", "Anything unverified, or any warning, fails");
  add_value(check, "--max-findings", "N", "Findings listed for a capture (default 100000)");
  add_switch(check, "-v,--verbose", "List every finding and unit in the text report");
  add_value(check, "-j,--jobs", "N", "Captures to check at once (default: the CPUs, up to 4)");
  add_colour(check);

  CLI::App& commands = add("commands", "List the SCSI commands of a capture", help::commands);
  add_switch(commands, "--failed", "Only those with an error or warning, aborted, or refused");
  add_value(commands, "--format", "text|json", "The list's format (default text)");
  add_value(commands, "-o,--output", "FILE", "Write the list to a file");
  add_colour(commands);

  CLI::App& show = add("show", "Show one command: its CDB, intervals and failing bytes", help::show);
  add_choice(show);
  add_switch(show, "-v,--verbose", "Dump failing intervals whole");
  add_value(show, "-o,--output", "FILE", "Write it to a file");
  add_colour(show);

  CLI::App& extract = add("extract", "Cut one command out into a small capture", help::extract);
  add_choice(extract);
  add_value(extract, "-o,--output", "FILE", "The capture to write (required)");

  for (CLI::App* command : {&check, &commands, &show, &extract}) add_input_options(*command);
  app.footer(help::program);
}

// The options of the command that was given.
class Given {
 public:
  explicit Given(const CLI::App& command) : command_(command) {}

  [[nodiscard]] bool has(const char* name) const {
    const CLI::Option* option = command_.get_option_no_throw(name);
    return option != nullptr && option->count() != 0;
  }
  [[nodiscard]] GivenOption last(const char* name) const {
    return {name, command_.get_option(name)->results().back()};
  }
  [[nodiscard]] std::uint64_t number(const char* name, std::uint64_t least, std::uint64_t most,
                                     std::uint64_t otherwise) const {
    return has(name) ? parse_number(last(name), least, most) : otherwise;
  }
  [[nodiscard]] std::optional<std::string> path(const char* name) const {
    if (!has(name)) return std::nullopt;
    if (last(name).value.empty()) throw Trouble(fmt::format("{}: the file name is empty", name));
    return last(name).value;
  }

  [[nodiscard]] std::vector<GivenOption> format_options() const {
    std::vector<GivenOption> options;
    std::map<const CLI::Option*, std::size_t> taken;
    for (const CLI::Option* option : command_.parse_order()) {
      if (option->get_group() == format_group)
        options.push_back({option->get_name(), option->results().at(taken[option]++)});
    }
    return options;
  }

 private:
  const CLI::App& command_;
};

std::vector<scan::Input> group_inputs(const std::vector<std::string>& paths, bool join,
                                      const std::string& command) {
  if (paths.empty())
    throw Trouble(fmt::format("{} needs a capture; see 't10pi {} --help'", command, command));
  if (std::ranges::count(paths, "-") > 1) throw Trouble("standard input (-) can be read only once");
  if (join) return {{paths}};
  if (command != "check" && paths.size() > 1) {
    throw Trouble(fmt::format("{} reads one capture; add --join if these files are its parts", command));
  }
  std::vector<scan::Input> inputs;
  inputs.reserve(paths.size());
  for (const std::string& path : paths) inputs.push_back({{path}});
  return inputs;
}

void read_output_options(const Given& given, Invocation& invocation) {
  if (given.has("--format")) {
    const GivenOption format = given.last("--format");
    invocation.format = static_cast<report::Format>(
        invocation.action == Action::check ? parse_choice(format, {"text", "json", "csv", "junit"})
                                           : parse_choice(format, {"text", "json"}));
  }
  if (given.has("--color")) {
    invocation.colour = static_cast<Colour>(parse_choice(given.last("--color"), {"auto", "always", "never"}));
  }
  invocation.output = given.path("--output").value_or("-");
  invocation.junit = given.path("--junit");
  invocation.verbose = given.has("--verbose");
  if (invocation.action == Action::extract && !given.has("--output")) {
    throw Trouble("extract needs a file to write: -o FILE");
  }
}

Invocation read(const CLI::App& command, const std::vector<std::string>& more_paths) {
  const Given given(command);
  const std::string& name = command.get_name();
  Invocation invocation;
  invocation.action =
      static_cast<Action>(parse_choice({"command", name}, {"", "check", "commands", "show", "extract"}));

  invocation.options = parse_format_options(given.format_options());
  invocation.options.ledger_bytes =
      limits::mebibyte * given.number("--ledger-memory", 0, std::uint64_t{1} << 20U,
                                      limits::default_ledger_bytes / limits::mebibyte);
  invocation.policy = {given.number("--max-findings", 0, any_number, report::Policy().max_findings),
                       given.has("--allow-empty"), given.has("--strict")};
  invocation.jobs = static_cast<unsigned>(given.number(
      "--jobs", 1, 1024, std::clamp(std::thread::hardware_concurrency(), 1U, most_jobs_by_default)));
  invocation.failed_only = given.has("--failed");
  invocation.choice = {given.number("--command", 1, any_number, 0),
                       given.number("--frame", 1, any_number, 0)};
  const bool needs_choice = invocation.action == Action::show || invocation.action == Action::extract;
  if (needs_choice && given.has("--command") == given.has("--frame")) {
    throw Trouble(fmt::format("{} needs either --command N or --frame N", name));
  }

  std::vector<std::string> paths = command.get_option("CAPTURE")->results();
  paths.insert(paths.end(), more_paths.begin(), more_paths.end());
  invocation.inputs = group_inputs(paths, given.has("--join"), name);
  read_output_options(given, invocation);
  return invocation;
}

}  // namespace

Invocation parse_arguments(std::vector<std::string> words) {
  CLI::App app("Verify T10 protection information in captures of iSCSI, FCoE and FCIP.", "t10pi");
  describe(app);
  if (words.empty()) throw Trouble("a command is needed, as in 't10pi check CAPTURE'; see 't10pi --help'");
  if (words.front() == "help") words = {words.size() > 1 ? words[1] : "--help", "--help"};
  const auto is_first_word = [&](const CLI::App* command) { return command->get_name() == words.front(); };
  if (!words.front().starts_with('-') && app.get_subcommands(is_first_word).empty()) {
    throw Trouble(fmt::format("'{}' is not a command; use check, commands, show or extract", words.front()));
  }

  // CLI11 takes "--" for the end of a subcommand, and "[a,b]" for a list.
  const auto separator = std::ranges::find(words, "--");
  const std::vector<std::string> more_paths(separator == words.end() ? separator : separator + 1,
                                            words.end());
  words.erase(separator, words.end());
  for (std::string& word : words) {
    if (word.starts_with('[') && word.ends_with(']')) word.insert(0, "./");
  }

  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return {.text = app.help()};
  } catch (const CLI::CallForVersion&) {
    return {.text = app.version() + "\n"};
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
    throw Trouble(fmt::format("{}; see 't10pi {}--help'", error.what(), command));
  }
  return read(*app.get_subcommands().front(), more_paths);
}

}  // namespace t10pi::cli
