#include "engine/block_check.h"

#include <algorithm>
#include <bit>

#include "base/limits.h"
#include "pi/guard.h"

namespace t10pi::engine {
namespace {

constexpr std::size_t longest_head = 8192 + pi::Tuple::size;
constexpr std::uint64_t guards_reserved = 256;

}  // namespace

BlockCheck::BlockCheck(CheckPlan plan, Budget& budget, Observer observer)
    : plan_(std::move(plan)),
      indexes_(plan_.indexes()),
      interval_bits_(static_cast<unsigned>(std::countr_zero(plan_.layout.intervals_per_block))),
      cursor_(plan_.layout.wire_interval(), budget),
      memory_(budget),
      observer_(std::move(observer)) {}

bool BlockCheck::compares_ref_tags() const {
  return plan_.checks_tags &&
         (plan_.type == pi::ProtectionType::type1 || plan_.type == pi::ProtectionType::type2);
}

void BlockCheck::feed(std::uint64_t offset, const Chunk& chunk) {
  if (memory_.exhausted()) {
    starved_ = true;
    return;
  }
  if (offset != next_offset_) resumed_at_ = guards_.size();
  in_order_ &= offset >= next_offset_;
  next_offset_ = offset + chunk.size();
  if (guards_.capacity() == 0) guards_.reserve(std::min(indexes_.size(), guards_reserved));
  cursor_.feed(offset, chunk, [this](const pi::WholeInterval& whole) { check(whole); });
  memory_.grow(guards_.capacity() * sizeof(causes::IndexedGuard) +
               failures_.capacity() * sizeof(causes::Failure) + head_.capacity() - memory_.size());
}

const CheckPlan::Segment& BlockCheck::segment_of(std::uint64_t index) const {
  if (plan_.segments.size() == 1) return plan_.segments.front();
  return *std::prev(std::ranges::upper_bound(plan_.segments, index, {}, &CheckPlan::Segment::first_index));
}

void BlockCheck::check(const pi::WholeInterval& whole) {
  if (!indexes_.contains(whole.index)) return;
  const CheckPlan::Segment& segment = segment_of(whole.index);
  const std::uint64_t within = whole.index - segment.first_index;
  causes::Failure result{
      .index = static_cast<std::uint32_t>(whole.index),
      .interval = static_cast<std::uint32_t>(within & (plan_.layout.intervals_per_block - 1)),
      .lba = segment.blocks.lba + (within >> interval_bits_),
      .tuple = whole.tuple(),
      .expected = {.guard = pi::t10_crc(whole.data())}};

  const bool escaped = pi::is_escaped(result.tuple, plan_.type);
  if (escaped) {
    ++counts_.escaped;
  } else {
    const std::optional<scsi::Tags>& tags = segment.blocks.tags;
    if (compares_ref_tags()) {
      result.expected.ref_tag =
          static_cast<std::uint32_t>(tags ? tags->initial_ref_tag + within : result.lba.value);
    } else if (!plan_.type && plan_.checks_tags) {
      tags_.add(result.lba, result.tuple.ref_tag);
    }
    if (plan_.checks_tags && (tags || plan_.app_tag_ranges)) expect_app_tag(segment.blocks, result);
    result.wrong = pi::compare(result.tuple, result.expected);
  }

  guards_.push_back({result.index, result.expected.guard, !escaped && !result.wrong.any()});
  if (!escaped && !(result.expected.ref_tag ? result.wrong.ref_tag : result.wrong.guard))
    proven_ = guards_.size();
  if (result.wrong.any()) keep_failure(result, whole);
  if (observer_) observe(result, escaped, whole);
}

void BlockCheck::expect_app_tag(const scsi::BlockRange& blocks, causes::Failure& result) {
  pi::Expected& expected = result.expected;
  if (blocks.tags) {
    expected.app_tag = blocks.tags->app_tag;
    expected.app_tag_mask = blocks.tags->app_tag_mask;
  } else {
    const auto& ranges = *plan_.app_tag_ranges;
    const auto range = std::ranges::upper_bound(ranges, result.lba.value, {},
                                                [](const scsi::AppTagRange& each) { return each.lbas.end; });
    // The escape value in the page asks for no comparison.
    if (range == ranges.end() || !range->lbas.contains(result.lba.value) ||
        range->tag == pi::Tuple::escape_app_tag)
      return;
    expected.app_tag = range->tag;
    expected.app_tag_mask = 0xFFFF;
  }
  if (!plan_.ato) counts_.unjudged_app_tags += pi::compare(result.tuple, expected).app_tag;
  if (plan_.ato != true) expected.app_tag_mask = 0;
  counts_.app_tags_compared += expected.app_tag_mask != 0;
}

void BlockCheck::keep_failure(causes::Failure failure, const pi::WholeInterval& whole) {
  failure.frame = whole.tuple_places.back().frame;
  if (failures_.size() >= limits::findings_per_command) {
    std::vector<Finding> findings;
    append_findings(failure, findings);
    for (const Finding& each : findings)
      ++(each.severity == Severity::error ? counts_.unlisted_errors : counts_.unlisted_notes);
    return;
  }
  if (failure.wrong.guard) failure.record_evidence(whole.data());
  failures_.push_back(failure);

  // A good reference tag shows that the tuple is in its place.
  const bool may_be_other_layout =
      failure.wrong.guard && (failure.wrong.ref_tag || !failure.expected.ref_tag);
  if (may_be_other_layout && head_.size() < longest_head &&
      head_.size() == whole.index * whole.bytes.size()) {
    const Bytes part = whole.bytes.first(std::min(whole.bytes.size(), longest_head - head_.size()));
    head_.insert(head_.end(), part.begin(), part.end());
  }
}

void BlockCheck::append_findings(const causes::Failure& failure, std::vector<Finding>& findings) const {
  const pi::ProtectCode& code = pi::protect_codes.at(plan_.protect);
  const bool ignored = segment_of(failure.index).is_ignored;
  const auto add = [&](Field field, pi::Duty duty, causes::Cause cause, std::uint32_t expected,
                       std::uint32_t actual) {
    findings.push_back({.field = field,
                        .severity = ignored || duty == pi::Duty::waived ? Severity::note : Severity::error,
                        .direction = plan_.direction,
                        .cause = cause,
                        .index = failure.index,
                        .lba = failure.lba,
                        .interval = failure.interval,
                        .expected = expected,
                        .actual = actual,
                        .suspect_bit = field == Field::guard ? failure.suspect_bit : std::nullopt,
                        .frame = failure.frame,
                        .belongs_to = field == Field::ref_tag ? failure.belongs_to : std::nullopt});
  };
  const pi::Expected& expected = failure.expected;
  if (failure.wrong.guard)
    add(Field::guard, code.guard, failure.guard_cause, expected.guard, failure.tuple.guard);
  if (failure.wrong.app_tag)
    add(Field::app_tag, code.app_tag, failure.app_tag_cause, expected.app_tag, failure.tuple.app_tag);
  if (failure.wrong.ref_tag)
    add(Field::ref_tag, code.ref_tag, failure.ref_tag_cause, *expected.ref_tag, failure.tuple.ref_tag);
}

void BlockCheck::observe(const causes::Failure& result, bool escaped, const pi::WholeInterval& whole) const {
  std::vector<Finding> findings;
  if (result.wrong.any()) append_findings(result, findings);
  for (Finding& finding : findings) finding.frame = whole.tuple_places.back().frame;
  observer_({.direction = plan_.direction,
             .index = result.index,
             .lba = result.lba,
             .interval = result.interval,
             .buffer_offset = whole.index * whole.bytes.size(),
             .data_length = static_cast<std::uint32_t>(whole.data().size()),
             .tuple = result.tuple,
             .escaped = escaped,
             .expected_guard = result.expected.guard,
             .expected_ref_tag = result.expected.ref_tag,
             .expected_app_tag =
                 result.expected.app_tag_mask != 0 ? std::optional(result.expected.app_tag) : std::nullopt,
             .places = whole.tuple_places,
             .findings = findings});
}

void BlockCheck::close(transport::Identity identity) {
  if (identity == transport::Identity::contradicted) proven_ = 0;
  // A fault that shows on both sides of the hole is this command's own.
  const bool went_bad_at_a_hole = proven_ <= resumed_at_ && (proven_ != 0 || resumed_at_ == 0);
  if (identity >= transport::Identity::doubtful ||
      (identity == transport::Identity::unsure && went_bad_at_a_hole)) {
    withdraw_unproven_failures();
  }
  if (in_order_) return;
  std::ranges::sort(guards_, {}, &causes::IndexedGuard::index);
  std::ranges::sort(failures_, {}, &causes::Failure::index);
}

void BlockCheck::withdraw_unproven_failures() {
  std::vector<causes::IndexedGuard> kept;
  for (; guards_.size() > proven_; guards_.pop_back()) {
    if (!failures_.empty() && failures_.back().index == guards_.back().index) {
      failures_.pop_back();
    } else {
      kept.push_back(guards_.back());
    }
  }
  guards_.insert(guards_.end(), kept.rbegin(), kept.rend());
}

std::vector<Range> BlockCheck::missing(std::uint64_t bytes) const {
  std::vector<Range> runs;
  if (is_whole()) return runs;
  const std::uint64_t end = std::min(indexes_.end, bytes / plan_.layout.wire_interval());
  std::uint64_t next = indexes_.begin;
  for (const causes::IndexedGuard& entry : guards_) {
    if (entry.index > next) runs.push_back({next, entry.index});
    next = entry.index + std::uint64_t{1};
  }
  if (next < end) runs.push_back({next, end});
  return runs;
}

causes::Circumstances BlockCheck::circumstances() const {
  return {.is_write = plan_.direction == Direction::write,
          .type = plan_.type,
          .layout = plan_.layout,
          .first_lba = plan_.segments.front().blocks.lba,
          .checked = guards_.size() - counts_.escaped,
          .guards = guards_,
          .head = head_};
}

}  // namespace t10pi::engine
