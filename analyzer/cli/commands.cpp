#include "cli/options/common.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/subcommands.h"
#include "report/command_table.h"

namespace t10pi::cli {
namespace {

int run_commands(const Arguments& arguments, std::atomic<bool>& stop) {
  const scan::Input input = read_one_capture(arguments);
  const engine::Options options = read_engine_options(arguments);
  const report::Format format = read_text_or_json(arguments);
  Output output(arguments);
  output.show_rows_at_once();
  report::CommandTable table(output.stream(), format, output.style(), arguments.has("--failed"),
                             input.paths.front());

  // Rows on standard output are their own progress. They go out as they come, until nobody takes them.
  ProgressBar progress(1);
  scan::Control control = progress.control(0, stop);
  if (output.is_standard()) {
    control.on_progress = [&](const scan::Progress& /*progress*/) {
      if (!output.stream().flush()) stop = true;
    };
  }
  const scan::Outcome outcome = scan::run(input, options, table, control);
  table.finish(outcome);
  if (output.reader_left()) return 0;
  if (!outcome.error || outcome.totals.packets != 0 || output.is_standard()) output.finish();
  if (outcome.error) throw Trouble(*outcome.error);
  return 0;
}

}  // namespace

Subcommand commands_subcommand() {
  return {
      .name = "commands",
      .summary = "List the commands of a capture",
      .files = "CAPTURE",
      .files_help = capture_help,
      .needs = "a capture",
      .options = with_engine_options({
          {"--failed", nullptr, "Only those with an error or warning, aborted, or refused"},
          text_or_json_option,
          output_option,
          colour_option,
          join_option,
      }),
      .epilogue = R"(Examples:
  t10pi commands field.pcap | less
  t10pi commands --failed --format json field.pcap)",
      .run = run_commands,
  };
}

}  // namespace t10pi::cli
