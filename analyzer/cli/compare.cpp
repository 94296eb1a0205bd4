#include "compare/compare.h"

#include "cli/options/common.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "cli/subcommands.h"
#include "compare/writers.h"

namespace t10pi::cli {
namespace {

int run_compare(const Arguments& arguments, std::atomic<bool>& stop) {
  if (arguments.files.size() != 2)
    throw Trouble("compare needs two captures of the same traffic: FIRST SECOND");
  if (arguments.files[0] == "-" && arguments.files[1] == "-")
    throw Trouble("only one of the two captures can be standard input");
  const engine::Options options = read_engine_options(arguments);
  const report::Format format = read_text_or_json(arguments);
  Output output(arguments);

  const compare::Comparison comparison = compare::compare({{arguments.files[0]}}, {{arguments.files[1]}},
                                                          options, ProgressBar(1).control(0, stop));
  if (comparison.stopped) throw Trouble("interrupted before the captures were compared");
  if (comparison.error && comparison.matched == 0) throw Trouble(*comparison.error);
  if (format == report::Format::json) {
    compare::write_json(output.stream(), comparison);
  } else {
    compare::write_text(output.stream(), comparison, output.style());
  }
  if (!output.reader_left()) output.finish();
  if (comparison.error) throw Trouble(*comparison.error);
  if (comparison.verdict == compare::Verdict::nothing_to_compare) return 3;
  return comparison.verdict == compare::Verdict::differs ? 1 : 0;
}

}  // namespace

Subcommand compare_subcommand() {
  return {
      .name = "compare",
      .summary = "Show what changed between two capture points",
      .files = "FIRST SECOND",
      .files_help = "Two captures of the same traffic; one may be -, standard input",
      .needs = "two captures",
      .options = with_engine_options({
          {"-v,--verbose", nullptr, "List every difference, and all its bytes"},
          text_or_json_option,
          output_option,
          colour_option,
      }),
      .epilogue = R"(Example:
  t10pi compare at-host.pcap at-array.pcap

Exit status: 0 alike, 1 something differs, 2 trouble, 3 nothing to compare.)",
      .run = run_compare,
  };
}

}  // namespace t10pi::cli
