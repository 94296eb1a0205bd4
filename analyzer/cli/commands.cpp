#include "cli/options/common.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/subcommands.h"
#include "report/command_table.h"

namespace t10pi::cli {
namespace {

// Passes each command to the table with what it did to some blocks.
class BlockFilter final : public events::Sink {
 public:
  BlockFilter(Range lbas, report::CommandTable& table) : watch_(lbas), table_(table) {}

  bool wants_details(const events::Command& command) override {
    return scan::may_touch(command, watch_.lbas());
  }
  void on_interval(const events::Command& command, const events::Interval& interval) override {
    watch_.on_interval(command, interval);
  }
  void on_command_end(const events::Command& command) override {
    table_.add(command, watch_.on_command_end(command));
  }

 private:
  scan::BlockWatch watch_;
  report::CommandTable& table_;
};

std::optional<Range> read_lbas(const Arguments& arguments) {
  const GivenOption* given = arguments.find("--lba");
  if (given == nullptr) return std::nullopt;
  const std::size_t dash = given->value.find('-', 1);
  const std::uint64_t first = parse_number({given->name, given->value.substr(0, dash)}, 0, any_number - 1);
  if (dash == std::string::npos) return Range{first, first + 1};
  const std::uint64_t last = parse_number({given->name, given->value.substr(dash + 1)}, 0, any_number);
  if (last < first) throw Trouble("--lba N-M needs the lower block first");
  return Range{first, std::min(last, any_number - 1) + 1};
}

int run_commands(const Arguments& arguments, std::atomic<bool>& stop) {
  const scan::Input input = read_one_capture(arguments);
  engine::Options options = read_engine_options(arguments);
  const std::optional<Range> lbas = read_lbas(arguments);
  options.details = lbas.has_value();
  const report::Format format = read_text_or_json(arguments);
  Output output(arguments);
  output.show_rows_at_once();
  report::CommandTable table(output.stream(), format, output.style(), arguments.has("--failed"),
                             input.paths.front(), lbas.has_value());

  // Rows on standard output are their own progress. They go out as they come, until nobody takes them.
  ProgressBar progress(1);
  scan::Control control = progress.control(0, stop);
  if (output.is_standard()) {
    control.on_progress = [&](const scan::Progress& /*progress*/) {
      if (!output.stream().flush()) stop = true;
    };
  }
  BlockFilter filter(lbas.value_or(Range{}), table);
  const scan::Outcome outcome =
      lbas ? scan::run(input, options, filter, control) : scan::run(input, options, table, control);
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
          {"--lba", "N[-M]", "Only those that touch these blocks, with their guards"},
          text_or_json_option,
          output_option,
          colour_option,
          join_option,
      }),
      .epilogue = R"(Examples:
  t10pi commands field.pcap | less
  t10pi commands --lba 2048-2055 field.pcap
  t10pi commands --failed --format json field.pcap)",
      .run = run_commands,
  };
}

}  // namespace t10pi::cli
