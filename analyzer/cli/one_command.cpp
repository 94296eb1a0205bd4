#include <fmt/core.h>

#include "cli/options/common.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/redact.h"
#include "cli/subcommands.h"
#include "cli/terminal.h"
#include "report/safe_text.h"
#include "report/text/inspection.h"
#include "report/wording.h"
#include "scan/extract.h"
#include "scan/rereadable.h"

namespace t10pi::cli {
namespace {

constexpr const char* not_found = "interrupted before the command was found";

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
  const std::optional<std::uint64_t> chosen_lba = arguments.number("--lba", 0, any_number - 1);
  const bool wants_history = !arguments.has("--no-history");
  if (chosen_lba && !wants_history)
    throw Trouble("--lba chooses the block for the history, which --no-history leaves out");
  Output output(arguments);

  // The history takes a second reading.
  std::optional<scan::Rereadable> copy;
  if (wants_history) copy.emplace(input, scan::Control{&stop});
  if (copy && copy->trouble()) throw Trouble(copy->trouble()->error.value_or(not_found));
  const scan::Input& files = copy ? copy->files() : input;
  scan::InspectResult result = scan::inspect(files, options, choice, ProgressBar(1).control(0, stop));
  std::optional<std::string> error = std::move(result.error);
  if (!result.inspection) throw Trouble((copy ? copy->renamed(error) : error).value_or(not_found));
  const events::Command& command = result.inspection->command;
  report::write_inspection(output.stream(), *result.inspection, output.style());

  const std::optional<pi::Lba> lba =
      chosen_lba ? std::optional(pi::Lba{*chosen_lba}) : scan::block_of_interest(command);
  if (wants_history && lba && output.stream().flush()) {
    scan::HistoryResult found =
        scan::history(files, options, command.device, *lba, ProgressBar(1).control(0, stop));
    if (found.history) report::write_history(output.stream(), *found.history, command.number, output.style());
    if (!error)
      error = found.history ? std::move(found.error) : "interrupted before the block's history was complete";
  }
  if (!output.reader_left()) output.finish();
  if (error) throw Trouble(*(copy ? copy->renamed(error) : error));
  return 0;
}

int run_extract(const Arguments& arguments, std::atomic<bool>& stop) {
  const scan::Input input = read_one_capture(arguments);
  const engine::Options options = read_engine_options(arguments);
  const scan::CommandChoice choice = read_command_choice(arguments);
  const std::optional<std::string> path = arguments.path("--output");
  if (!path) throw Trouble("extract needs a file to write: -o FILE");
  if (arguments.has("--redact")) {
    const redact::Result redacted =
        redact::extract(input, options, choice, *path, ProgressBar(1).control(0, stop));
    return report_redaction(redacted, *path, arguments);
  }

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
      .summary = "Show one command: its CDB, failing bytes, and a block's history",
      .files = "CAPTURE",
      .files_help = capture_help,
      .needs = "a capture",
      .options = with_engine_options({
          command_option,
          frame_option,
          {"--lba", "N", "The block whose history is shown (default: the first that fails)"},
          {"--no-history", nullptr, "Stop reading at the command's end"},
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
          {"--redact", nullptr, "Replace user data and names, as redact does"},
          join_option,
      }),
      .epilogue = R"(Examples:
  t10pi extract field.pcap --command 17 -o small.pcap
  t10pi extract field.pcap --command 17 --redact -o for-vendor.pcap

Without --redact, the new capture holds user data and the names from the login.)",
      .run = run_extract,
  };
}

}  // namespace t10pi::cli
