#include "scan/extract.h"

#include <algorithm>
#include <tuple>

#include "capture/writer.h"
#include "engine/engine.h"
#include "scan/cutter.h"
#include "scan/locate.h"

namespace t10pi::scan {
namespace {

using events::Command;

constexpr const char* interrupted = "interrupted; nothing was written";

// Frame and command numbers differ in an excerpt, and so do the ordinals of tape blocks.
bool same_findings(const Command& left, const Command& right) {
  const auto of_interval = [&](const events::Finding& finding) {
    return std::tuple(finding.field, finding.severity, finding.direction, finding.cause, finding.index,
                      finding.expected, finding.actual, left.tape ? 0 : finding.lba.value);
  };
  const auto of_command = [&](const events::CommandFinding& finding) {
    const bool has_lba = !left.tape && finding.lba;
    return std::tuple(finding.kind, finding.severity, has_lba, has_lba ? finding.lba->value : 0);
  };
  return left.intervals == right.intervals &&
         std::ranges::equal(left.findings, right.findings, {}, of_interval, of_interval) &&
         std::ranges::equal(left.command_findings, right.command_findings, {}, of_command, of_command);
}

bool reproduces(const Excerpt& excerpt, events::CommandNumber number, const Command& original,
                const engine::Options& options) {
  Survey survey(number);
  engine::Engine engine(options, survey);
  for (const Frame& frame : excerpt.frames()) engine.feed(frame);
  engine.finish();
  return survey.chosen() && same_findings(original, *survey.chosen());
}

Cutting cut_out(const Rereadable& capture, const engine::Options& options, const Command& chosen,
                const CommandSet& commands) {
  engine::Options with_wire = options;
  with_wire.wire = true;
  with_wire.ledger_bytes = 0;
  Cutter cutter(commands);
  const Outcome outcome =
      capture.run(with_wire, cutter, [&](const Frame& /*frame*/) { return cutter.needs_more(); });
  if (outcome.stopped) return {.result = {.error = interrupted}};
  if (cutter.too_large()) {
    return {.result = {.error = "command " + std::to_string(chosen.number) +
                                " and those it needs are too large to extract"}};
  }
  Cutting attempt{cutter.take_excerpt()};
  ExtractResult& result = attempt.result;
  result.frames = attempt.excerpt.frames().size();
  result.commands = commands.size();
  result.number = static_cast<events::CommandNumber>(
      std::distance(commands.begin(), commands.upper_bound(chosen.number)));
  result.reproduces = reproduces(attempt.excerpt, result.number, chosen, options);
  if (result.frames == 0) result.error = outcome.error.value_or("the capture changed while it was read");
  return attempt;
}

Cutting smallest_that_reproduces(const Rereadable& capture, const engine::Options& options,
                                 const Survey& survey) {
  const Command& chosen = *survey.chosen();
  const CommandSet few = survey.without_repeats();
  Cutting small = cut_out(capture, options, chosen, few);
  if (small.result.error || small.result.reproduces) return small;

  CommandSet all = survey.everything_needed();
  if (!chosen.relies_on.empty()) {
    Overwrites overwrites(chosen);
    capture.run(options, overwrites, [&](const Frame& /*frame*/) { return !overwrites.complete; });
    all.merge(overwrites.found);
  }
  if (few == all) return small;
  Cutting large = cut_out(capture, options, chosen, all);
  return large.result.reproduces ? std::move(large) : std::move(small);
}

}  // namespace

Cutting cut(const Input& input, const engine::Options& options, CommandChoice choice,
            const Control& control) {
  const Rereadable capture(input, control);
  if (choice.number == 0 && choice.frame != 0) {
    const Located located = locate(input, capture, options, choice.frame);
    if (located.number == 0) return {.result = {.error = located.error.value_or(interrupted)}};
    choice.number = located.number;
  }

  engine::Options detailed = options;
  detailed.details = true;
  Survey survey(choice.number);
  const Outcome outcome =
      capture.run(detailed, survey, [&](const Frame& /*frame*/) { return !survey.complete(); });
  if (outcome.stopped || !survey.chosen())
    return {.result = {.error = why_not_found(input, choice, outcome).value_or(interrupted)}};

  Cutting attempt = smallest_that_reproduces(capture, options, survey);
  if (control.stop != nullptr && *control.stop) return {.result = {.error = interrupted}};
  return attempt;
}

ExtractResult extract(const Input& input, const engine::Options& options, CommandChoice choice,
                      const std::string& output_path, const Control& control) {
  capture::OutputFile output(output_path, input.paths);
  if (output.error()) return {.error = output.error()};

  Cutting attempt = cut(input, options, choice, control);
  if (attempt.result.error) return {.error = attempt.result.error};
  capture::write_capture(output, attempt.excerpt.frames());
  attempt.result.error = output.commit();
  return attempt.result;
}

}  // namespace t10pi::scan
