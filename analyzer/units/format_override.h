#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "pi/format.h"
#include "pi/tape_method.h"

namespace t10pi::units {

// What the user says about a unit. Each field that is set wins over the capture.
struct FormatOverride {
  std::optional<pi::ProtectionType> type;
  std::optional<std::uint32_t> block_length;
  std::optional<std::uint32_t> intervals_per_block;
  std::optional<pi::TapeMethod> tape_method;
  std::optional<bool> ato;  // Whether the host owns the application tag.
  // For NVMe and dumps; SCSI has no choice in these.
  std::optional<std::uint16_t> metadata_length;
  std::optional<std::uint8_t> guard_bits;
  std::optional<bool> pi_first;

  [[nodiscard]] pi::Format disk() const {
    return {type, block_length, intervals_per_block, metadata_length, guard_bits, pi_first};
  }
  // Why no device could have this format, as a phrase; nothing if one could.
  [[nodiscard]] std::optional<std::string> problem() const;
  bool operator==(const FormatOverride&) const = default;
};

}  // namespace t10pi::units
