#include "cli/actions.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "report/command_table.h"

namespace t10pi::cli {

int list_commands(const Invocation& invocation, std::atomic<bool>& stop) {
  const scan::Input& input = invocation.inputs.front();
  Output output(invocation.output, invocation);
  report::CommandTable table(output.stream(), invocation.format, output.style(), invocation.failed_only,
                             input.paths.front());

  // Rows on standard output are their own progress. They go out as they come, until nobody takes them.
  ProgressBar progress(1);
  scan::Control control = progress.control(0, stop);
  if (invocation.output == "-") {
    control.on_progress = [&](const scan::Progress& /*progress*/) {
      if (!output.stream().flush()) stop = true;
    };
  }
  const scan::Outcome outcome = scan::run(input, invocation.options, table, control);
  table.finish(outcome);
  if (output.reader_left()) return 0;
  if (!outcome.error || outcome.totals.packets != 0 || invocation.output == "-") output.finish();
  if (outcome.error) throw Trouble(*outcome.error);
  return 0;
}

}  // namespace t10pi::cli
