#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/range_set.h"
#include "base/recycling.h"
#include "pi/check.h"

namespace t10pi::check {

// Consecutive blocks of a buffer whose tags start afresh.
struct Segment {
  std::uint64_t first_index = 0;  // In intervals.
  pi::Lba lba;
  std::uint64_t blocks = 0;
  std::optional<std::uint64_t> first_ref_tag;  // They count up by interval. Empty: they are not compared.
  std::optional<pi::MaskedTag> app_tag;        // Empty: Plan::app_tag_ranges give it, if there are any.
  pi::MaskedTag storage_tag;
  bool is_ignored = false;  // By the device, so nothing in it is an error.
};

// What a buffer should hold.
struct Plan {
  enum class AppTags : std::uint8_t { ignored, counted, compared };  // `counted` differ without failing.

  pi::Layout layout;
  std::optional<pi::ProtectionType> type;  // It decides what escapes.
  RecycledVector<Segment> segments;        // Not empty; each follows the last without a break.
  AppTags app_tags = AppTags::ignored;
  std::shared_ptr<const std::vector<pi::AppTagRange>> app_tag_ranges;
  bool has_tuples = true;     // Without, there are only contents to sum up.
  bool hashes = false;        // Contents are 64-bit hashes, not guards.
  bool keeps_tags = false;    // The device must return them as they were written.
  bool tallies_tags = false;  // To tell the type by.

  [[nodiscard]] Range indexes() const {
    const Segment& last = segments.back();
    return {segments.front().first_index, last.first_index + last.blocks * layout.intervals_per_block};
  }
  [[nodiscard]] const Segment& segment_of(std::uint64_t index) const {
    if (segments.size() == 1) return segments.front();
    return *std::prev(std::ranges::upper_bound(segments, index, {}, &Segment::first_index));
  }
  [[nodiscard]] bool compares_ref_tags() const { return segments.front().first_ref_tag.has_value(); }
};

}  // namespace t10pi::check
