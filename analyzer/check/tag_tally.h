#pragma once

#include <cstdint>

#include "pi/tuple.h"

namespace t10pi::check {

// What the reference tags of one buffer say about the type.
class TagTally {
 public:
  enum class Vote : std::uint8_t { none, equal_lba, other };

  void add(pi::Lba lba, std::uint64_t ref_tag, const pi::TupleFormat& format) {
    const std::uint64_t lba_tag = format.ref_tag({lba.value});
    // At LBA 0, a tag that was never filled in would pass for type 1.
    if (lba_tag == 0) return;
    ++tags_;
    equal_lba_ += ref_tag == lba_tag;
  }

  [[nodiscard]] Vote vote() const {
    if (tags_ == 0) return Vote::none;
    return equal_lba_ * 2 >= tags_ ? Vote::equal_lba : Vote::other;
  }

 private:
  std::uint64_t tags_ = 0;
  std::uint64_t equal_lba_ = 0;
};

}  // namespace t10pi::check
