#include <fmt/core.h>

#include "cli/options/common.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/subcommands.h"
#include "cli/terminal.h"
#include "report/safe_text.h"
#include "report/text/inspection.h"
#include "report/wording.h"
#include "scan/extract.h"

namespace t10pi::cli {
namespace {

constexpr Option command_option{"--command", "N",
                                "The command with this number, as check and commands give it"};
constexpr Option frame_option{"--frame", "N", "The command that has part of this frame"};

scan::CommandChoice read_command_choice(const Arguments& arguments) {
  const scan::CommandChoice choice{arguments.number("--command", 1).value_or(0),
                                   arguments.number("--frame", 1).value_or(0)};
  if ((choice.number == 0) == (choice.frame == 0))
    throw Trouble(fmt::format("{} needs either --command N or --frame N", arguments.command));
  return choice;
}

int run_show(const Arguments& arguments, std::atomic<bool>& stop) {
  const scan::Input input = read_one_capture(arguments);
  const engine::Options options = read_engine_options(arguments);
  const scan::CommandChoice choice = read_command_choice(arguments);
  Output output(arguments);
  const scan::InspectResult result = scan::inspect(input, options, choice, ProgressBar(1).control(0, stop));
  if (!result.inspection) throw Trouble(result.error.value_or("interrupted before the command was found"));
  report::write_inspection(output.stream(), *result.inspection, output.style());
  if (!output.reader_left()) output.finish();
  if (result.error) throw Trouble(*result.error);
  return 0;
}

int run_extract(const Arguments& arguments, std::atomic<bool>& stop) {
  const scan::Input input = read_one_capture(arguments);
  const engine::Options options = read_engine_options(arguments);
  const scan::CommandChoice choice = read_command_choice(arguments);
  const std::optional<std::string> path = arguments.path("--output");
  if (!path) throw Trouble("extract needs a file to write: -o FILE");

  const scan::ExtractResult result =
      scan::extract(input, options, choice, *path, ProgressBar(1).control(0, stop));
  if (result.error) throw Trouble(*result.error);
  if (result.frames == 0) throw Trouble("interrupted; nothing was written");
  if (!result.reproduces) {
    tell("checking the new capture does not give the same findings; they depend on more of the original");
  }
  // The capture itself may be going to standard output.
  if (same_destination(*path, "-")) return 0;
  Output output("-", arguments);
  output.stream() << fmt::format("Wrote {}: {}, {}. The one you chose is command {} there.\n",
                                 report::safe_text(*path), report::counted(result.frames, "frame"),
                                 report::counted(result.commands, "command"), result.number);
  output.finish();
  return 0;
}

}  // namespace

Subcommand show_subcommand() {
  return {
      .name = "show",
      .summary = "Show one command: its CDB, intervals and failing bytes",
      .files = "CAPTURE",
      .files_help = capture_help,
      .needs = "a capture",
      .options = with_engine_options({
          command_option,
          frame_option,
          {"-v,--verbose", nullptr, "Dump failing intervals whole"},
          output_option,
          colour_option,
          join_option,
      }),
      .epilogue = R"(Examples:
  t10pi show field.pcap --command 17
  t10pi show field.pcap --frame 301)",
      .run = run_show,
  };
}

Subcommand extract_subcommand() {
  return {
      .name = "extract",
      .summary = "Cut one command out into a small capture",
      .files = "CAPTURE",
      .files_help = capture_help,
      .needs = "a capture",
      .options = with_engine_options({
          command_option,
          frame_option,
          {"-o,--output", "FILE", "The capture to write (required)"},
          join_option,
      }),
      .epilogue = R"(Example:
  t10pi extract field.pcap --command 17 -o small.pcap

The new capture holds that command's user data and the names from the login.)",
      .run = run_extract,
  };
}

}  // namespace t10pi::cli
