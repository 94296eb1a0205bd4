#include "cli/options/common.h"
#include "cli/other_command.h"
#include "cli/output.h"
#include "cli/subcommands.h"
#include "cli/terminal.h"
#include "hostlog/reader.h"
#include "hostlog/writers.h"
#include "report/verdict.h"

namespace t10pi::cli {
namespace {

int run_log(const Arguments& arguments, std::atomic<bool>& stop) {
  hostlog::Options options;
  if (const auto length = arguments.number("--block-length", hostlog::sector_length, limits::interval_bytes))
    options.block_length = static_cast<std::uint32_t>(*length);
  const report::Format format = read_text_or_json(arguments);
  Output output(arguments);

  std::vector<hostlog::Log> logs;
  for (const std::string& path : arguments.files) {
    hostlog::Log& log = logs.emplace_back(hostlog::read_log(path, options, &stop));
    if (!log.error) continue;
    if (log.lines == 0) *log.error += other_command_for(path, FileKind::log, *log.error);
    tell(*log.error);
  }
  // With one log that could not be read at all, the line above says it all.
  const bool nothing_to_show =
      output.is_standard() && logs.size() == 1 && logs[0].error && logs[0].lines == 0;
  if (format == report::Format::json) {
    hostlog::write_json(output.stream(), logs);
  } else if (!nothing_to_show) {
    hostlog::write_text(output.stream(), logs, output.style());
  }
  if (!output.reader_left()) output.finish();
  return report::exit_status(hostlog::verdict(logs));
}

}  // namespace

Subcommand log_subcommand() {
  return {
      .name = "log",
      .summary = "Explain the PI errors in a kernel log",
      .files = "LOG",
      .files_help = "Text from dmesg, the journal or syslog, compressed or not; - is standard input",
      .needs = "a log, or - for standard input",
      .options =
          {
              text_or_json_option,
              output_option,
              {"--block-length", "N", "Bytes in a logical block, for disks of which the log does not say"},
              {"-v,--verbose", nullptr, "List every event in the text report"},
              colour_option,
          },
      .epilogue = R"(Examples:
  dmesg | t10pi log -
  journalctl -k -b -1 | t10pi log -
  t10pi log --format json /var/log/kern.log /var/log/kern.log.2.gz

Exit status:
  1  a log holds a PI error
  2  wrong usage, a log that cannot be read, or a report that cannot be written
  3  no PI error was found, which does not show the data to be good)",
      .run = run_log,
  };
}

}  // namespace t10pi::cli
