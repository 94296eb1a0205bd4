#pragma once

#include <cstdint>

#include "pi/tuple.h"

namespace t10pi::check {

// What the reference tags of one buffer say about the type.
class TagTally {
 public:
  enum class Vote : std::uint8_t { none, equal_lba, as_commanded, other };

  void add(pi::Lba lba, std::uint64_t ref_tag, const pi::TupleFormat& format, bool is_as_commanded = false) {
    const std::uint64_t lba_tag = format.ref_tag({lba.value});
    // At LBA 0, a tag that was never filled in would pass for type 1.
    if (lba_tag == 0) return;
    const bool is_near = ref_tag != 0 && ref_tag / 8 <= lba_tag + most_offset;
    follow_the_lba_ &= is_near && (tags_ == 0 || ref_tag != last_);
    last_ = ref_tag;
    ++tags_;
    as_commanded_ += is_as_commanded;
    // A storage tag that the capture does not show may take the high bits.
    equal_lba_ += ref_tag == lba_tag || (is_as_commanded && (ref_tag ^ lba_tag) % 0x10000 == 0);
  }

  [[nodiscard]] Vote vote() const {
    if (tags_ == 0) return Vote::none;
    if (equal_lba_ * 2 >= tags_) return Vote::equal_lba;
    return as_commanded_ == tags_ ? Vote::as_commanded : Vote::other;
  }

  // Whether they look like type 1 gone wrong: off by a partition's start or a split, or counted in sectors.
  [[nodiscard]] bool follow_the_lba() const { return follow_the_lba_; }

 private:
  static constexpr std::uint64_t most_offset = 1U << 20U;

  bool follow_the_lba_ = true;
  std::uint64_t last_ = 0;
  std::uint64_t tags_ = 0;
  std::uint64_t equal_lba_ = 0;
  std::uint64_t as_commanded_ = 0;
};

}  // namespace t10pi::check
