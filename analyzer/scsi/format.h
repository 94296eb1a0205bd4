#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "pi/tuple.h"
#include "scsi/discovery.h"

namespace t10pi::scsi {

// A disk's format, as far as it is known.
struct Format {
  std::optional<pi::ProtectionType> type;
  std::optional<std::uint32_t> block_length;
  std::optional<std::uint32_t> intervals_per_block;  // Left empty for a unit without PI.

  // This format, with `other` filling in what it lacks.
  [[nodiscard]] Format or_else(const Format& other) const;
  // Whether some field is known to both, and differs.
  [[nodiscard]] bool contradicts(const Format& other) const;
  [[nodiscard]] std::optional<pi::Layout> layout() const;
  [[nodiscard]] bool empty() const { return *this == Format{}; }
  [[nodiscard]] std::string text() const;
  bool operator==(const Format&) const = default;
};

Format format_from_capacity(const Discovery& reply);

// What a FORMAT UNIT asks for, apart from the block length.
struct FormatRequest {
  Format format;
  std::string problem;  // Why a device must refuse it, and what would be right; empty if it is legal.
};
FormatRequest decode_format_request(const Cdb& cdb, const Discovery& header,
                                    std::optional<std::uint32_t> block_length);

// Why no device may have these intervals, and what would be right; empty if it may.
std::string interval_problem(const Format& format);

}  // namespace t10pi::scsi
