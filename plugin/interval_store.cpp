#include "interval_store.h"

#include <algorithm>
#include <utility>

#include "pi/tape_crc.h"

namespace t10pi::plugin {
namespace {

events::Interval without_spans(events::Interval interval) {
  interval.places = {};
  interval.findings = {};
  return interval;
}

std::uint32_t index_of(const KeptInterval& kept) { return kept.values.index; }

}  // namespace

Range trailer_range(const events::Interval& interval) {
  const std::uint64_t begin = interval.buffer_offset + interval.trailer_offset();
  return {begin, begin + events::trailer_size(interval.tape_method, interval.format)};
}

KeptInterval::KeptInterval(const events::Interval& interval, std::span<const Place> where)
    : values(without_spans(interval)), places(where.begin(), where.end()) {}

IntervalStore::Series IntervalStore::Series::starting_with(const events::Interval& first,
                                                           std::uint32_t intervals_per_block) {
  return {.lba = first.lba,
          .buffer_offset = first.buffer_offset,
          .expected_ref_tag = first.expected_ref_tag,
          .expected_storage_tag = first.expected_storage_tag,
          .index = first.index,
          .interval = first.interval,
          .data_length = first.data_length,
          .intervals_per_block = std::max(intervals_per_block, first.interval + 1),
          .format = first.format,
          .expected_app_tag = first.expected_app_tag,
          .tape_method = first.tape_method,
          .direction = first.direction,
          .escaped = first.escaped};
}

std::uint64_t IntervalStore::Series::stride() const {
  return std::uint64_t{data_length} + (tape_method ? pi::tape_crc_size : format.metadata_length);
}

events::Interval IntervalStore::Series::at(std::uint64_t position) const {
  const auto step = static_cast<std::uint32_t>(position);
  std::optional<std::uint64_t> ref_tag;
  if (expected_ref_tag) ref_tag = (*expected_ref_tag + position) & pi::low_bits(format.ref_tag_bits());
  return {.direction = direction,
          .index = index + step,
          .lba = lba + (interval + position) / intervals_per_block,
          .interval = static_cast<std::uint32_t>((interval + position) % intervals_per_block),
          .buffer_offset = buffer_offset + position * stride(),
          .data_length = data_length,
          .format = format,
          .escaped = escaped,
          .expected_ref_tag = ref_tag,
          .expected_app_tag = expected_app_tag,
          .expected_storage_tag = expected_storage_tag,
          .tape_method = tape_method};
}

bool IntervalStore::Series::continues_with(const events::Interval& next) const {
  const auto traits = [](const events::Interval& of) {
    return std::tie(of.index, of.buffer_offset, of.lba, of.interval, of.data_length, of.escaped,
                    of.expected_ref_tag, of.expected_app_tag, of.expected_storage_tag, of.format,
                    of.tape_method);
  };
  const events::Interval expected = at(count);
  return traits(expected) == traits(next);
}

const IntervalStore::Exceptions& IntervalStore::exceptions() const {
  static const Exceptions none;
  return exceptions_ ? *exceptions_ : none;
}

IntervalStore::Exceptions& IntervalStore::changeable_exceptions() {
  if (!exceptions_) exceptions_ = std::make_unique<Exceptions>();
  return *exceptions_;
}

void IntervalStore::add(const events::Interval& interval, std::uint32_t intervals_per_block,
                        FrameNumber now) {
  const auto after = std::ranges::upper_bound(series_, interval.buffer_offset, {}, &Series::buffer_offset);
  if (after != series_.begin() && std::prev(after)->continues_with(interval)) {
    ++std::prev(after)->count;
  } else {
    series_.insert(after, Series::starting_with(interval, intervals_per_block));
  }
  if (interval.places.size() > 1) {
    std::vector<KeptInterval>& split = changeable_exceptions().split;
    split.emplace(std::ranges::upper_bound(split, interval.index, {}, index_of), interval, interval.places);
  }
  for (const events::Finding& finding : interval.findings) {
    std::vector<Mismatch>& all = changeable_exceptions().mismatches;
    all.insert(std::ranges::upper_bound(all, interval.index, {}, &Mismatch::index),
               {.expected = finding.expected,
                .index = interval.index,
                .found_in = static_cast<std::uint32_t>(now),
                .field = finding.field,
                .severity = finding.severity});
  }
}

const Mismatch* IntervalStore::settle(const events::Finding& finding) {
  const auto candidates =
      std::ranges::equal_range(changeable_exceptions().mismatches, finding.index, {}, &Mismatch::index);
  const auto mismatch = std::ranges::find(candidates, finding.field, &Mismatch::field);
  if (mismatch == candidates.end()) return nullptr;
  mismatch->cause = finding.cause;
  mismatch->severity = finding.severity;
  if (finding.suspect_bit || finding.belongs_to) exceptions_->clues.push_back(finding);
  return &*mismatch;
}

bool IntervalStore::is_settled_as(const events::Finding& finding) const {
  return std::ranges::any_of(mismatches(finding.index), [&](const Mismatch& mismatch) {
    return mismatch.field == finding.field && mismatch.cause == finding.cause &&
           mismatch.severity == finding.severity;
  });
}

void IntervalStore::unsettle() {
  if (!exceptions_) return;
  exceptions_->clues.clear();
  for (Mismatch& mismatch : exceptions_->mismatches) mismatch.cause.reset();
}

std::size_t IntervalStore::withdraw_unsettled() {
  if (!exceptions_) return 0;
  for (Mismatch& mismatch : exceptions_->mismatches) mismatch.withdrawn = !mismatch.cause;
  return static_cast<std::size_t>(std::ranges::count(mismatches(), true, &Mismatch::withdrawn));
}

std::span<const Mismatch> IntervalStore::mismatches(std::uint32_t index) const {
  const auto found = std::ranges::equal_range(exceptions().mismatches, index, {}, &Mismatch::index);
  return {found.begin(), found.end()};
}

const events::Finding* IntervalStore::clue(const Mismatch& mismatch) const {
  const auto candidates =
      std::ranges::equal_range(exceptions().clues, mismatch.index, {}, &events::Finding::index);
  const auto found = std::ranges::find(candidates, mismatch.field, &events::Finding::field);
  return found == candidates.end() ? nullptr : &*found;
}

std::vector<KeptInterval> IntervalStore::recall(Piece piece, FrameNumber frame, Bytes frame_bytes) const {
  std::vector<KeptInterval> found;
  const Range range = piece.range();
  for (auto series = std::ranges::upper_bound(series_, range.begin, {}, &Series::end);
       series != series_.end() && series->buffer_offset < range.end; ++series) {
    const std::uint64_t skipped = range.begin - std::min(range.begin, series->buffer_offset);
    for (std::uint64_t position = skipped / series->stride(); position < series->count; ++position) {
      const events::Interval interval = series->at(position);
      const Range trailer = trailer_range(interval);
      if (trailer.begin >= range.end) break;
      if (trailer.end <= range.begin) continue;
      if (auto kept = reread(interval, piece, frame, frame_bytes)) found.push_back(std::move(*kept));
    }
  }
  return found;
}

std::optional<KeptInterval> IntervalStore::reread(events::Interval interval, Piece piece, FrameNumber frame,
                                                  Bytes frame_bytes) const {
  const auto split = std::ranges::lower_bound(exceptions().split, interval.index, {}, index_of);
  if (split != exceptions().split.end() && split->values.index == interval.index) return *split;

  const auto size = static_cast<std::uint32_t>(trailer_range(interval).size());
  const std::uint64_t offset = piece.frame_offset + trailer_range(interval).begin - piece.buffer_offset;
  // The file may have changed under Wireshark since the first pass.
  if (offset > frame_bytes.size() || frame_bytes.size() - offset < size) return std::nullopt;

  const Bytes trailer = frame_bytes.subspan(offset, size);
  if (interval.tape_method) {
    interval.expected_crc = interval.crc = pi::read_tape_crc(*interval.tape_method, trailer);
  } else {
    interval.tuple = interval.format.read(trailer);
    interval.expected_guard = interval.tuple.guard;
  }
  for (const Mismatch& mismatch : mismatches(interval.index)) {
    if (mismatch.field == events::Field::guard) interval.expected_guard = mismatch.expected;
    if (mismatch.field == events::Field::block_crc) {
      interval.expected_crc = static_cast<std::uint32_t>(mismatch.expected);
    }
  }
  const Place place{frame, static_cast<std::uint32_t>(offset), size};
  return KeptInterval(interval, {&place, 1});
}

}  // namespace t10pi::plugin
