#pragma once

#include <functional>

#include "check/results.h"
#include "pi/interval_cursor.h"

namespace t10pi::check {

// Which failures to keep, where some of the bytes may be another buffer's. An interval shows its origin by
// its reference tag, or else by its guard. Failures that are not kept count as not captured.
enum class Keep : std::uint8_t {
  all,
  all_unless_bad_since_a_hole,
  up_to_the_last_that_shows_its_origin,
  none,
};

// Summary::content of a block of zeros.
std::uint64_t content_of_zeros(const pi::TupleFormat& format, std::uint32_t length, bool hashes);

// Checks the intervals of one buffer as its bytes stream past, in any order, each byte once.
class Checker {
 public:
  using Observer = std::function<void(const Plan&, const Comparison&, const pi::WholeInterval&)>;

  Checker(Plan plan, Budget& budget, Observer observer = {});

  void feed(std::uint64_t offset, const Chunk& chunk);
  // Call once, at the end. The results last as long as the checker.
  const Results& finish(Keep keep = Keep::all);

  [[nodiscard]] const Plan& plan() const { return results_.plan; }

 private:
  void check(const pi::WholeInterval& whole);
  pi::MaskedTag expected_app_tag(const Segment& segment, pi::Lba lba, std::uint16_t found);
  void keep_failure(Comparison failure, const pi::WholeInterval& whole);
  void withdraw_failures_after(std::size_t count);

  Results results_;  // In order of arrival until finish().
  Range indexes_;
  unsigned interval_bits_;
  std::uint32_t data_length_;
  std::uint32_t covered_;
  std::uint64_t ref_tag_mask_;
  pi::IntervalCursor cursor_;
  Budget::Share memory_;
  Observer observer_;
  std::uint64_t next_offset_ = 0;
  std::size_t proven_ = 0;      // How many intervals came by the last that showed its origin.
  std::size_t resumed_at_ = 0;  // How many came before the last jump in offsets.
  bool in_order_ = true;
};

}  // namespace t10pi::check
