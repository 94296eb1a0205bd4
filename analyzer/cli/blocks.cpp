#include "cli/options/format_options.h"
#include "cli/other_command.h"
#include "cli/progress_bar.h"
#include "cli/report_outputs.h"
#include "cli/subcommands.h"
#include "dump/report.h"
#include "dump/run.h"
#include "report/collector.h"

namespace t10pi::cli {
namespace {

int show_block(const Arguments& arguments, const dump::Input& input, const engine::Options& options,
               const std::atomic<bool>& stop) {
  if (arguments.choice("--format", {"text", "json", "csv", "junit"}) != 0 || arguments.has("--junit"))
    throw Trouble("--show prints text, and no report; leave out --format and --junit");
  const std::uint64_t lba = *arguments.number("--show");
  Output output(arguments);
  const scan::InspectResult result = dump::inspect(input, options, {.lba = lba}, {&stop});
  if (!result.inspection) throw Trouble(result.error.value_or("interrupted before the block was found"));

  dump::write_block(output.stream(), *result.inspection, output.style());
  if (!output.reader_left()) output.finish();
  return 0;
}

int run_blocks(const Arguments& arguments, std::atomic<bool>& stop) {
  if (arguments.files.size() > 1)
    throw Trouble("blocks reads one dump; name the file with its PI by --pi-file FILE");
  const dump::Input input{arguments.files.front(), arguments.path("--pi-file").value_or(""),
                          arguments.number("--first-lba")};
  const engine::Options options = read_format_options(arguments);
  if (arguments.has("--show")) return show_block(arguments, input, options, stop);

  report::Collector collector(read_policy(arguments));
  ReportOutputs outputs(arguments);
  scan::Outcome outcome = dump::run(input, options, collector, ProgressBar(1).control(0, stop));
  if (outcome.error && input.pi_file.empty()) {
    // Where the file is of another kind, the options that the message offers are of no use.
    const std::string other = other_command_for(input.path, FileKind::dump, *outcome.error);
    const bool is_certain = other.starts_with("; it ");
    if (const std::size_t offer = outcome.error->rfind("; "); is_certain && offer != std::string::npos)
      outcome.error->resize(offer);
    *outcome.error += other;
  }
  const report::CaptureReport report = dump::finish_report(collector, input, outcome);
  return outputs.deliver({&report, 1}, dump::write_text);
}

}  // namespace

Subcommand blocks_subcommand() {
  std::vector<Option> options{
      {.names = "--pi-file",
       .value = "FILE",
       .description = "The PI or metadata, if it is not between the blocks",
       .names_input = true},
      {"--first-lba", "N", "The LBA of the first block (default: what the tags say)"},
      {"--show", "LBA", "Print that block's bytes, in place of the report"},
  };
  for (const std::vector<Option>& more : {report_options(), format_options()})
    options.insert(options.end(), more.begin(), more.end());
  return {
      .name = "blocks",
      .summary = "Verify a raw dump of disk or tape blocks",
      .files = "DUMP",
      .files_help = "Blocks, each followed by its metadata or CRC, or data alone; - is standard input",
      .needs = "a dump",
      .options = options,
      .epilogue = R"(Examples:
  t10pi blocks ddpt-output.bin
  t10pi blocks disk.img --pi-file disk.img.protection --first-lba 0
  t10pi blocks read.data --pi-file read.meta --show 5010
  t10pi blocks tape.bin --tape-method crc32c --block-length 262144

What the options leave open is inferred, and the report says what that was. The exit status is as for check.)",
      .run = run_blocks,
  };
}

}  // namespace t10pi::cli
