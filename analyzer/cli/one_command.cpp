#include <fmt/core.h>

#include "cli/actions.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/terminal.h"
#include "report/safe_text.h"
#include "report/text/inspection.h"
#include "report/wording.h"
#include "scan/extract.h"

namespace t10pi::cli {

int show(const Invocation& invocation, const std::atomic<bool>& stop) {
  Output output(invocation.output, invocation);
  const scan::InspectResult result = scan::inspect(invocation.inputs.front(), invocation.options,
                                                   invocation.choice, ProgressBar(1).control(0, stop));
  if (!result.inspection) throw Trouble(result.error.value_or("interrupted before the command was found"));
  report::write_inspection(output.stream(), *result.inspection, output.style());
  if (!output.reader_left()) output.finish();
  if (result.error) throw Trouble(*result.error);
  return 0;
}

int extract(const Invocation& invocation, const std::atomic<bool>& stop) {
  const scan::ExtractResult result =
      scan::extract(invocation.inputs.front(), invocation.options, invocation.choice, invocation.output,
                    ProgressBar(1).control(0, stop));
  if (result.error) throw Trouble(*result.error);
  if (result.frames == 0) throw Trouble("interrupted; nothing was written");
  if (!result.reproduces) {
    tell("checking the new capture does not give the same findings; they depend on more of the original");
  }
  // The capture itself may be going to standard output.
  if (same_destination(invocation.output, "-")) return 0;
  Output output("-", invocation);
  output.stream() << fmt::format(
      "Wrote {}: {}, {}. The one you chose is command {} there.\n", report::safe_text(invocation.output),
      report::counted(result.frames, "frame"), report::counted(result.commands, "command"), result.number);
  output.finish();
  return 0;
}

}  // namespace t10pi::cli
