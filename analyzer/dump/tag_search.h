#pragma once

#include <cstdint>
#include <optional>

#include "dump/files.h"

namespace t10pi::dump {

// What the reference tags of a dump's first written blocks say.
struct TagSurvey {
  enum class Order : std::uint8_t {
    none_seen,
    counting,  // Most of them count up from `first_tag`.
    in_runs,   // They count up, but from several starts.
    constant,
    disordered,
  };

  Order order = Order::none_seen;
  std::uint64_t first_tag = 0;    // What the dump's first interval has, or would have.
  bool has_zero_tuples = false;   // Where no other is seen.
  bool some_equal_index = false;  // As in an image of a whole disk.
};

TagSurvey survey_tags(Files& files, const pi::Layout& layout);

}  // namespace t10pi::dump
