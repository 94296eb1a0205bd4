#pragma once

#include <cstdint>
#include <optional>

#include "dump/source.h"
#include "units/format_override.h"

namespace t10pi::dump {

struct FoundTape {
  pi::TapeMethod method = pi::TapeMethod::crc32c;
  std::uint32_t block_length = 0;  // Without the CRC.
  bool is_regular = true;          // False if the blocks after the first do not bear it out.
};

// Looks for blocks of one length, each followed by its CRC, among the lengths and methods that `given`
// allows.
std::optional<FoundTape> search_tape(Source& source, const units::FormatOverride& given);

}  // namespace t10pi::dump
