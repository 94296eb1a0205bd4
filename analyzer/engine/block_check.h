#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "causes/diagnose.h"
#include "engine/format_inference.h"
#include "events/interval.h"
#include "pi/interval_cursor.h"
#include "scsi/parameter_list.h"
#include "scsi/settings.h"
#include "transport/events.h"

namespace t10pi::engine {

using namespace t10pi::events;

// How to check one buffer of a block command.
struct CheckPlan {
  // Consecutive blocks of the buffer whose tags start afresh.
  struct Segment {
    std::uint64_t first_index = 0;
    scsi::BlockRange blocks;
    bool is_ignored = false;  // By the device, so nothing in it is an error.
  };

  Direction direction = Direction::read;
  pi::Layout layout;
  std::optional<pi::ProtectionType> type;
  std::uint8_t protect = 0;
  bool checks_tags = true;
  std::optional<bool> ato;
  std::shared_ptr<const std::vector<scsi::AppTagRange>> app_tag_ranges;
  std::vector<Segment> segments;  // Not empty; each follows the last without a break.

  [[nodiscard]] Range indexes() const {
    const Segment& last = segments.back();
    return {segments.front().first_index, last.first_index + last.blocks.blocks * layout.intervals_per_block};
  }
};

// Checks the intervals of one buffer as its bytes stream past.
class BlockCheck {
 public:
  using Observer = std::function<void(const Interval&)>;

  BlockCheck(CheckPlan plan, Budget& budget, Observer observer);

  void feed(std::uint64_t offset, const Chunk& chunk);
  // Call at the end. Where the data may be another command's, the failures after the last interval that
  // showed itself to be this one's are withdrawn, and count as not captured.
  void close(transport::Identity identity);

  // The intervals within the first `bytes` of the buffer that were not checked.
  [[nodiscard]] std::vector<Range> missing(std::uint64_t bytes) const;
  [[nodiscard]] causes::Circumstances circumstances() const;
  void append_findings(const causes::Failure& failure, std::vector<Finding>& findings) const;

  [[nodiscard]] const CheckPlan& plan() const { return plan_; }
  [[nodiscard]] std::span<causes::Failure> failures() { return failures_; }
  [[nodiscard]] std::span<const causes::Failure> failures() const { return failures_; }
  [[nodiscard]] std::span<const causes::IndexedGuard> guards() const { return guards_; }
  [[nodiscard]] const TagTally& tags() const { return tags_; }
  [[nodiscard]] bool is_whole() const { return guards_.size() == plan_.indexes().size(); }
  [[nodiscard]] bool starved() const { return starved_ || cursor_.starved(); }

  struct Counts {
    std::uint64_t escaped = 0;
    std::uint64_t app_tags_compared = 0;
    std::uint64_t unjudged_app_tags = 0;  // They differ from the CDB's, but ATO is not known.
    std::uint64_t unlisted_errors = 0;
    std::uint64_t unlisted_notes = 0;
  };
  [[nodiscard]] const Counts& counts() const { return counts_; }
  [[nodiscard]] bool compares_ref_tags() const;

 private:
  [[nodiscard]] const CheckPlan::Segment& segment_of(std::uint64_t index) const;
  void check(const pi::WholeInterval& whole);
  void expect_app_tag(const scsi::BlockRange& blocks, causes::Failure& result);
  void keep_failure(causes::Failure failure, const pi::WholeInterval& whole);
  void observe(const causes::Failure& result, bool escaped, const pi::WholeInterval& whole) const;
  void withdraw_unproven_failures();

  CheckPlan plan_;
  Range indexes_;
  unsigned interval_bits_;
  pi::IntervalCursor cursor_;
  Budget::Share memory_;
  Observer observer_;
  std::vector<causes::IndexedGuard> guards_;  // These two are in order of arrival until close().
  std::vector<causes::Failure> failures_;
  std::vector<std::uint8_t> head_;
  TagTally tags_;
  Counts counts_;
  std::uint64_t next_offset_ = 0;
  std::size_t proven_ = 0;      // How many of guards_ came by the last that showed its origin.
  std::size_t resumed_at_ = 0;  // How many came before the last jump in offsets.
  bool in_order_ = true;
  bool starved_ = false;
};

}  // namespace t10pi::engine
