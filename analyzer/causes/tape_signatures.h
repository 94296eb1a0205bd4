#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "causes/diagnose.h"
#include "pi/tape_method.h"

namespace t10pi::causes {

// A tape block whose CRC is wrong.
struct TapeFailure {
  std::uint32_t index = 0;
  std::uint64_t ordinal = 0;
  std::uint32_t length = 0;  // Without the CRC.
  std::uint32_t expected = 0;
  std::uint32_t actual = 0;
  bool fits_other_method = false;
  bool damaged = false;  // The digest or FC CRC over it failed too.

  // Filled in by diagnose().
  Cause cause = Cause::unknown;
  std::optional<pi::BitPosition> suspect_bit;
};

struct TapeCircumstances {
  pi::TapeMethod method = pi::TapeMethod::crc32c;
  bool is_write = false;
  bool rejected = false;         // With a protection sense code.
  bool none_verified = false;    // In this direction, since protection was turned on.
  FrameNumber turned_on_in = 0;  // The frame that showed protection to be on.
};

std::vector<Claim> diagnose(std::span<TapeFailure> failures, const TapeCircumstances& circumstances);

}  // namespace t10pi::causes
