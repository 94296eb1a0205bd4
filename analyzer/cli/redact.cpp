#include "cli/redact.h"

#include <fmt/core.h>

#include <iostream>

#include "cli/options/common.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/subcommands.h"
#include "cli/terminal.h"
#include "report/safe_text.h"
#include "report/text/page.h"
#include "report/wording.h"

namespace t10pi::cli {
namespace {

void write_redaction(std::ostream& out, const report::TextStyle& style, const redact::Result& result,
                     const std::string& path, const Arguments& arguments) {
  if (read_text_or_json(arguments) == report::Format::json) return redact::write_json(out, result, path);
  report::Page page(out, style);
  page.line(fmt::format(
      "Wrote {}: {}, {}.{}", report::safe_text(path), report::counted(result.frames, "frame"),
      report::counted(result.commands, "command"),
      result.number != 0 ? fmt::format(" The one you chose is command {} there.", result.number) : ""));
  for (const std::string& sentence : redact::summary(result)) page.paragraph("  - ", sentence);
}

int run_redact(const Arguments& arguments, std::atomic<bool>& stop) {
  const scan::Input input = read_one_capture(arguments);
  const engine::Options options = read_engine_options(arguments);
  read_text_or_json(arguments);
  const std::optional<std::string> path = arguments.path("--output");
  if (!path) throw Trouble("redact needs a file to write: -o FILE");
  const redact::Result result = redact::redact(input, options, *path, ProgressBar(1).control(0, stop));
  return report_redaction(result, *path, arguments);
}

}  // namespace

int report_redaction(const redact::Result& result, const std::string& path, const Arguments& arguments) {
  if (result.error) throw Trouble(*result.error);
  // The capture itself may be going to standard output.
  if (same_destination(path, "-")) {
    write_redaction(std::cerr, {}, result, path, arguments);
    return 0;
  }
  Output output("-", arguments);
  write_redaction(output.stream(), output.style(), result, path, arguments);
  if (!output.reader_left()) output.finish();
  if (!result.reproduces) tell("checking the new capture does not give the same findings");
  return 0;
}

Subcommand redact_subcommand() {
  return {
      .name = "redact",
      .summary = "Write a capture without user data or names, but with the same findings",
      .files = "CAPTURE",
      .files_help = capture_help,
      .needs = "a capture",
      .options = with_engine_options({
          {"-o,--output", "FILE", "The capture to write (required)"},
          {"--format", "text|json", "The format of the account of what was removed (default text)"},
          join_option,
      }),
      .epilogue = R"(Example:
  t10pi redact field.pcap -o for-vendor.pcap

Commands, LUNs, LBAs, sizes, times, statuses, guards and tags remain, and which blocks are zero or equal.
Give it the format options that check needs: data that it cannot check loses its PI.)",
      .run = run_redact,
  };
}

}  // namespace t10pi::cli
