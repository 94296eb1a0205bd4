#include <algorithm>
#include <future>
#include <thread>

#include "cli/options/common.h"
#include "cli/other_command.h"
#include "cli/progress_bar.h"
#include "cli/report_outputs.h"
#include "cli/subcommands.h"
#include "hostlog/reader.h"
#include "hostlog/wire_match.h"
#include "report/collector.h"

namespace t10pi::cli {
namespace {

constexpr unsigned most_jobs_by_default = 4;  // Each job has an engine's memory limits to itself.

struct CheckRequest {
  std::vector<scan::Input> captures;
  engine::Options options;
  report::Policy policy;
  std::size_t jobs = 1;
  std::vector<hostlog::Log> logs;
};

class LogCollector final : public report::Collector {
 public:
  explicit LogCollector(const CheckRequest& request) : Collector(request.policy), match(request.logs) {}

  void on_unit(const events::Unit& unit) override {
    Collector::on_unit(unit);
    match.on_unit(unit);
  }
  void on_command_end(const events::Command& command) override {
    Collector::on_command_end(command);
    match.on_command_end(command);
  }

  hostlog::WireMatch match;
};

report::CaptureReport check_one(const CheckRequest& request, const scan::Input& capture,
                                const scan::Control& control) {
  LogCollector collector(request);
  scan::Outcome outcome = scan::run(capture, request.options, collector, control);
  // Some of Wireshark's readers take almost any file for a capture, and find nothing in it.
  const std::string& path = capture.paths.front();
  if (outcome.error && outcome.totals.commands == 0) {
    *outcome.error += other_command_for(path, FileKind::capture, *outcome.error);
  } else if (outcome.totals.commands == 0 && !outcome.stopped) {
    if (const std::string other = other_command_for(path, FileKind::capture); !other.empty())
      outcome.error = path + ": it holds no storage traffic" + other;
  }
  report::CaptureReport report = collector.finish(capture, outcome);
  if (!request.logs.empty()) report.log_events = collector.match.results();
  return report;
}

std::vector<hostlog::Log> read_logs(const Arguments& arguments, const std::atomic<bool>& stop) {
  std::vector<hostlog::Log> logs;
  for (const std::string& path : arguments.paths("--log")) {
    const hostlog::Log& log = logs.emplace_back(hostlog::read_log(path, {}, &stop));
    if (log.error) throw Trouble(*log.error + other_command_for(path, FileKind::log, *log.error));
  }
  return logs;
}

// The reports are in the order of the captures, whichever ends first.
std::vector<report::CaptureReport> check_all(const CheckRequest& request, const std::atomic<bool>& stop) {
  const std::vector<scan::Input>& inputs = request.captures;
  std::vector<report::CaptureReport> reports(inputs.size());
  ProgressBar progress(inputs.size());
  std::atomic<std::size_t> next = 0;
  const std::size_t jobs = std::min(request.jobs, inputs.size());
  const auto work = [&] {
    for (std::size_t index = next++; index < inputs.size(); index = next++) {
      scan::Control control = progress.control(index, stop);
      control.runs_at_once = jobs;
      reports[index] = check_one(request, inputs[index], control);
      progress.finish(index);
    }
  };

  std::vector<std::future<void>> others(jobs - 1);
  for (std::future<void>& other : others) other = std::async(std::launch::async, work);
  work();
  for (std::future<void>& other : others) other.get();
  return reports;
}

int run_check(const Arguments& arguments, std::atomic<bool>& stop) {
  const CheckRequest request{
      .captures = read_captures(arguments),
      .options = read_engine_options(arguments),
      .policy = read_policy(arguments),
      .jobs = arguments.number("--jobs", 1, 1024)
                  .value_or(std::clamp(std::thread::hardware_concurrency(), 1U, most_jobs_by_default)),
      .logs = read_logs(arguments, stop)};
  ReportOutputs outputs(arguments);
  return outputs.deliver(check_all(request, stop));
}

}  // namespace

Subcommand check_subcommand() {
  std::vector<Option> options = report_options();
  options.push_back({.names = "--log",
                     .value = "FILE",
                     .description = "Find this host log's PI errors in the capture",
                     .names_input = true});
  options.push_back({"-j,--jobs", "N", "Captures to check at once (default: the CPUs, up to 4)"});
  options.push_back(join_option);
  return {
      .name = "check",
      .summary = "Verify captures and explain what is wrong",
      .files = "CAPTURE",
      .files_help = capture_help,
      .needs = "a capture",
      .options = with_engine_options(options),
      .epilogue = R"(Examples:
  t10pi check field.pcap
  t10pi check --format json -o report.json --junit report.xml run-*.pcapng.gz
  t10pi check field.pcap --log dmesg.txt
  t10pi check --compare-data no-pi.pcap
  t10pi check --join part-00.pcap part-01.pcap part-02.pcap
  t10pi check --lun 0 --type 1 --lun 1 --type 3 --block-length 4096 late-start.pcap
  tcpdump -i eth0 -U -w - port 3260 | t10pi check -

Exit status (over several captures the worst wins, in the order 2, 1, 3, 0):
  0  pass: something was verified, and there is no error
  1  fail
  2  wrong usage, an input that cannot be read, or a report that cannot be written
  3  inconclusive: nothing could be verified; the report says why)",
      .run = run_check,
  };
}

}  // namespace t10pi::cli
