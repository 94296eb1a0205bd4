#include "check/checker.h"

#ifdef T10PI_XXHASH_DISPATCHES
#include <xxh_x86dispatch.h>
#else
#include <xxhash.h>
#endif

#include <algorithm>
#include <bit>

#include "base/limits.h"
#include "pi/guard.h"

namespace t10pi::check {
namespace {

constexpr std::size_t longest_head = 8192 + 16;
constexpr std::uint64_t summaries_reserved = 256;

DataShape shape_of(Bytes data) {
  const auto first_set = std::ranges::find_if(data, [](std::uint8_t byte) { return byte != 0; });
  if (first_set == data.end()) return DataShape::zeros;
  return std::has_single_bit(*first_set) && all_zero({first_set + 1, data.end()}) ? DataShape::one_bit_set
                                                                                  : DataShape::other;
}

void count_unlisted(const pi::Mismatches& wrong, bool is_ignored, Unlisted& unlisted) {
  (is_ignored ? unlisted.ignored : unlisted.guards) += wrong.guard;
  (is_ignored ? unlisted.ignored : unlisted.app_tags) += wrong.app_tag;
  (is_ignored ? unlisted.ignored : unlisted.ref_tags) += wrong.ref_tag;
  (is_ignored ? unlisted.ignored : unlisted.storage_tags) += wrong.storage_tag;
}

std::uint64_t hash_of(Bytes data) { return XXH3_64bits(data.data(), data.size()); }

}  // namespace

std::uint64_t content_of_zeros(const pi::TupleFormat& format, std::uint32_t length, bool hashes) {
  return hashes ? hash_of(std::vector<std::uint8_t>(length)) : pi::guard_of_zeros(format, length);
}

Checker::Checker(Plan plan, Budget& budget, Observer observer)
    : results_{std::move(plan)},
      indexes_(results_.plan.indexes()),
      interval_bits_(static_cast<unsigned>(std::countr_zero(results_.plan.layout.intervals_per_block))),
      data_length_(results_.plan.layout.interval_length()),
      covered_(results_.plan.layout.covered_length()),
      ref_tag_mask_(pi::low_bits(results_.plan.layout.tuple.ref_tag_bits())),
      cursor_(results_.plan.layout, budget),
      memory_(budget),
      observer_(std::move(observer)) {}

void Checker::feed(std::uint64_t offset, const Chunk& chunk) {
  if (memory_.exhausted()) {
    results_.starved = true;
    return;
  }
  RecycledVector<Summary>& intervals = results_.intervals;
  if (offset != next_offset_) resumed_at_ = intervals.size();
  in_order_ &= offset >= next_offset_;
  next_offset_ = offset + chunk.size();
  if (intervals.capacity() == 0) intervals.reserve(std::min(indexes_.size(), summaries_reserved));
  cursor_.feed(offset, chunk, [this](const pi::WholeInterval& whole) { check(whole); });
  memory_.grow(intervals.capacity() * sizeof(Summary) + results_.failures.capacity() * sizeof(Comparison) +
               results_.head.capacity() - memory_.size());
}

void Checker::check(const pi::WholeInterval& whole) {
  if (!indexes_.contains(whole.index)) return;
  const Bytes data = whole.bytes.first(data_length_);
  if (!plan().has_tuples)
    return results_.intervals.push_back(
        {.index = static_cast<std::uint32_t>(whole.index), .valid = true, .content = hash_of(data)});
  const pi::Layout& layout = plan().layout;
  const Segment& segment = plan().segment_of(whole.index);
  const auto index = static_cast<std::uint32_t>(whole.index);
  const std::uint64_t within = whole.index - segment.first_index;
  const pi::Lba lba = segment.lba + (within >> interval_bits_);

  const std::uint64_t data_guard = pi::guard(layout.tuple, data);
  pi::Expected expected{.guard = data_guard};
  if (covered_ != data_length_)
    expected.guard = pi::guard(layout.tuple, whole.bytes.first(covered_).subspan(data_length_), data_guard);
  const pi::Tuple tuple = layout.tuple.read(whole.bytes.subspan(covered_));
  const bool escaped = pi::is_escaped(tuple, layout.tuple, plan().type);
  pi::Mismatches wrong;
  if (!escaped) {
    if (segment.first_ref_tag) expected.ref_tag = (*segment.first_ref_tag + within) & ref_tag_mask_;
    if (plan().app_tags != Plan::AppTags::ignored)
      expected.app_tag = expected_app_tag(segment, lba, tuple.app_tag);
    if (plan().tallies_tags) results_.tags.add(lba, tuple.ref_tag, layout.tuple);
    expected.storage_tag = segment.storage_tag;
    wrong = pi::compare(tuple, expected);
  }

  results_.escaped += escaped;
  // Filled in place, since the copy of a temporary would wait for its narrow stores.
  Summary& summary = results_.intervals.emplace_back();
  summary.index = index;
  summary.valid = !escaped && !wrong.any();
  summary.unwritten = escaped && tuple.ref_tag == ref_tag_mask_;
  summary.app_tag = tuple.app_tag;
  summary.ref_tag = tuple.ref_tag;
  summary.guard = expected.guard;
  summary.content = plan().hashes ? hash_of(data) : data_guard;
  if (!escaped && !(expected.ref_tag ? wrong.ref_tag : wrong.guard)) proven_ = results_.intervals.size();
  if (!wrong.any() && !observer_) return;

  const auto interval = static_cast<std::uint32_t>(within & (layout.intervals_per_block - 1));
  const Comparison result{index, interval, lba,       whole.tuple_places.back().frame, tuple, expected,
                          wrong, escaped,  data_guard};
  if (wrong.any()) keep_failure(result, whole);
  if (observer_) observer_(plan(), result, whole);
}

pi::MaskedTag Checker::expected_app_tag(const Segment& segment, pi::Lba lba, std::uint16_t found) {
  pi::MaskedTag tag;
  if (segment.app_tag) {
    tag = *segment.app_tag;
  } else if (plan().app_tag_ranges) {
    tag = pi::app_tag_at(*plan().app_tag_ranges, lba);
  }
  if (plan().app_tags == Plan::AppTags::counted) {
    results_.app_tags_differing += tag.differs_from(found);
    results_.app_tags_compared += tag.mask != 0 && !tag.differs_from(found);
    return {};
  }
  results_.app_tags_compared += tag.mask != 0;
  return tag;
}

void Checker::keep_failure(Comparison failure, const pi::WholeInterval& whole) {
  if (results_.failures.size() >= limits::findings_per_command)
    return count_unlisted(failure.wrong, plan().segment_of(failure.index).is_ignored, results_.unlisted);
  if (failure.wrong.guard) {
    const Bytes covered = whole.bytes.first(covered_);
    failure.shape = shape_of(covered);
    failure.ip_checksum = pi::ip_checksum(covered);
  }
  results_.failures.push_back(failure);

  // A good reference tag shows that the tuple is in its place.
  const bool may_be_other_layout =
      failure.wrong.guard && (failure.wrong.ref_tag || !failure.expected.ref_tag);
  std::vector<std::uint8_t>& head = results_.head;
  if (may_be_other_layout && head.size() < longest_head && head.size() == whole.index * whole.bytes.size()) {
    const Bytes part = whole.bytes.first(std::min(whole.bytes.size(), longest_head - head.size()));
    head.insert(head.end(), part.begin(), part.end());
  }
}

const Results& Checker::finish(Keep keep) {
  // A fault that shows on both sides of the hole is this buffer's own.
  const bool went_bad_at_a_hole = proven_ <= resumed_at_ && (proven_ != 0 || resumed_at_ == 0);
  if (keep > Keep::all_unless_bad_since_a_hole || (keep != Keep::all && went_bad_at_a_hole))
    withdraw_failures_after(keep == Keep::none ? 0 : proven_);
  if (!in_order_) {
    std::ranges::sort(results_.intervals, {}, &Summary::index);
    std::ranges::sort(results_.failures, {}, &Comparison::index);
  }
  results_.starved |= cursor_.starved();
  return results_;
}

void Checker::withdraw_failures_after(std::size_t count) {
  RecycledVector<Summary>& intervals = results_.intervals;
  std::vector<Summary> kept;
  for (; intervals.size() > count; intervals.pop_back()) {
    if (!results_.failures.empty() && results_.failures.back().index == intervals.back().index) {
      results_.failures.pop_back();
    } else {
      kept.push_back(intervals.back());
    }
  }
  intervals.insert(intervals.end(), kept.rbegin(), kept.rend());
}

}  // namespace t10pi::check
