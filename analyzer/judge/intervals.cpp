#include "judge/intervals.h"

#include <algorithm>

namespace t10pi::judge {
namespace {

using causes::Cause;
using events::Field;
using events::Severity;

void append_findings(const causes::Failure& failure, const check::Plan& plan, const Terms& terms,
                     std::vector<events::Finding>& findings) {
  const bool ignored = plan.segment_of(failure.index).is_ignored;
  const auto add = [&](Field field, pi::Duty duty, Cause cause, std::uint64_t expected,
                       std::uint64_t actual) {
    findings.push_back({.field = field,
                        .severity = ignored || duty == pi::Duty::waived ? Severity::note : Severity::error,
                        .direction = terms.direction,
                        .cause = cause,
                        .index = failure.index,
                        .lba = failure.lba,
                        .interval = failure.interval,
                        .bits = field_bits(field, plan.layout.tuple),
                        .expected = expected,
                        .actual = actual,
                        .suspect_bit = field == Field::guard ? failure.suspect_bit : std::nullopt,
                        .frame = failure.frame,
                        .belongs_to = field == Field::ref_tag ? failure.belongs_to : std::nullopt});
  };
  const auto& [guard, app_tag, ref_tag, storage_tag] = failure.expected;
  const pi::Tuple& found = failure.tuple;
  if (failure.wrong.guard) add(Field::guard, terms.duties.guard, failure.guard_cause, guard, found.guard);
  if (failure.wrong.app_tag)
    add(Field::app_tag, terms.duties.app_tag, failure.app_tag_cause, app_tag.value, found.app_tag);
  if (failure.wrong.storage_tag)
    add(Field::storage_tag, terms.duties.storage_tag, failure.app_tag_cause, storage_tag.value,
        found.storage_tag);
  if (failure.wrong.ref_tag)
    add(Field::ref_tag, terms.duties.ref_tag, failure.ref_tag_cause, *ref_tag, found.ref_tag);
}

void count_coverage(const check::Results& results, const Terms& terms, const Evidence& evidence,
                    events::Command& command) {
  command.intervals += results.intervals.size();
  command.escaped += results.escaped;
  for (const Range run : results.missing(evidence.moved(terms.direction)))
    command.add_unverified({terms.direction, evidence.why_missing(terms.direction), run.begin, run.size(),
                            results.bytes_of(run)});

  const check::Unlisted& unlisted = results.unlisted;
  command.unlisted_findings += unlisted.ignored;
  for (const auto& [count, duty] : {std::pair{unlisted.guards, terms.duties.guard},
                                    {unlisted.app_tags, terms.duties.app_tag},
                                    {unlisted.ref_tags, terms.duties.ref_tag},
                                    {unlisted.storage_tags, terms.duties.storage_tag}}) {
    command.unlisted_findings += count;
    if (duty != pi::Duty::waived) command.unlisted_errors += count;
  }
}

}  // namespace

std::optional<std::int64_t> judge_buffer(const check::Results& results, const Terms& terms,
                                         const Evidence& evidence, const Background& background,
                                         events::Command& command) {
  count_coverage(results, terms, evidence, command);
  if (results.failures.empty()) return std::nullopt;

  const check::Plan& plan = results.plan;
  std::vector<causes::Failure> failures;
  failures.reserve(results.failures.size());
  for (const check::Comparison& failure : results.failures) {
    const Range bytes = results.bytes_of({failure.index, failure.index + std::uint64_t{1}});
    failures.push_back({failure, evidence.is_damaged(terms.direction, bytes)});
  }
  const pi::Lba first_lba = plan.segments.front().lba;
  const ledger::Recent nothing;
  const ledger::Recent& recent = background.recent != nullptr ? *background.recent : nothing;
  const std::vector<causes::Neighbour> preceding = recent.leading_up_to(first_lba);
  const causes::Circumstances around{
      .is_write = terms.direction == events::Direction::write,
      .type = plan.type,
      .layout = plan.layout,
      .first_lba = first_lba,
      .checked = results.checked(),
      .guards = results.intervals,
      .head = results.head,
      .preceding = preceding,
      .known_offset = recent.tag_offset ? std::optional(recent.tag_offset->offset) : std::nullopt,
      .earlier_write = background.earlier_write,
      .lbas_tagged = [&](std::uint64_t tag) { return recent.lbas_tagged(tag, plan.layout); }};
  add_diagnoses(causes::diagnose(failures, around), terms.direction, command);
  command.findings.reserve(command.findings.size() + failures.size());
  for (const causes::Failure& failure : failures) append_findings(failure, plan, terms, command.findings);

  const Cause cause = failures.front().ref_tag_cause;
  if (cause != Cause::constant_offset) return std::nullopt;
  if (failures.size() > 1) return causes::tag_offset(failures.front(), plan.layout.tuple);
  command.relies_on.push_back(recent.tag_offset->seen_in);
  return std::nullopt;
}

void count_unchecked(events::Direction direction, std::uint64_t blocks, std::uint32_t intervals_per_block,
                     events::UnverifiedReason reason, const Evidence& evidence, events::Command& command) {
  const Transfer& data = evidence.transfer(direction);
  const std::uint64_t bytes = evidence.moved(direction);
  if (bytes == 0) return;
  blocks = std::min(blocks, data.length);
  const std::uint64_t moved_blocks = std::min(blocks, (bytes * blocks + data.length - 1) / data.length);
  const std::uint64_t per_block =
      reason == events::UnverifiedReason::length_mismatch ? 1 : intervals_per_block;
  if (reason == events::UnverifiedReason::unknown_format && data.captured.prefix_end() < bytes)
    reason = evidence.why_missing(direction);
  command.add_unverified({direction, reason, 0, moved_blocks * per_block, {0, bytes}});
}

events::Interval describe_interval(const check::Plan& plan, const check::Comparison& result,
                                   const pi::WholeInterval& whole, const Terms& terms,
                                   std::vector<events::Finding>& findings) {
  if (result.wrong.any()) append_findings({result}, plan, terms, findings);
  const pi::Expected& expected = result.expected;
  return {.direction = terms.direction,
          .index = result.index,
          .lba = result.lba,
          .interval = result.interval,
          .buffer_offset = whole.index * whole.bytes.size(),
          .data_length = plan.layout.interval_length(),
          .format = plan.layout.tuple,
          .tuple = result.tuple,
          .escaped = result.escaped,
          .expected_guard = expected.guard,
          .expected_ref_tag = expected.ref_tag,
          .expected_app_tag = expected.app_tag.mask != 0
                                  ? std::optional(static_cast<std::uint16_t>(expected.app_tag.value))
                                  : std::nullopt,
          .expected_storage_tag =
              expected.storage_tag.mask != 0 ? std::optional(expected.storage_tag.value) : std::nullopt,
          .places = whole.tuple_places,
          .findings = findings};
}

void add_diagnoses(std::vector<causes::Claim> claims, events::Direction direction, events::Command& command) {
  using events::Side;
  for (causes::Claim& claim : claims) {
    Side side = direction == events::Direction::write ? Side::initiator : Side::target;
    if (claim.cause == Cause::transit_damage) side = Side::link;
    command.diagnoses.push_back({claim.cause, direction, side, claim.findings, std::move(claim.evidence)});
    command.relies_on.insert(command.relies_on.end(), claim.cited_commands.begin(),
                             claim.cited_commands.end());
  }
}

}  // namespace t10pi::judge
