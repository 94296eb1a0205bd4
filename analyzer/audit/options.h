#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "base/limits.h"
#include "pi/tape_method.h"
#include "pi/tuple.h"

namespace t10pi::audit {

// What the user says about a unit. Each field that is set wins over the capture.
struct FormatOverride {
  std::optional<pi::ProtectionType> type;
  std::optional<std::uint32_t> block_length;
  std::optional<std::uint32_t> intervals_per_block;
  std::optional<pi::TapeMethod> tape_method;
  std::optional<bool> ato;  // Whether the host owns the application tag.

  // Why no device could have this format, as a phrase; nothing if one could.
  [[nodiscard]] std::optional<std::string> problem() const;
  bool operator==(const FormatOverride&) const = default;
};

struct Options {
  FormatOverride all_units;
  std::map<std::uint64_t, FormatOverride> by_lun;           // By Lun::number(); wins field by field.
  std::size_t ledger_bytes = limits::default_ledger_bytes;  // 0 turns the read-after-write ledger off.
  bool details = false;                                     // Emit on_data, on_interval and on_fact.
  bool wire = false;                                        // Emit on_wire.

  [[nodiscard]] FormatOverride for_lun(std::uint64_t lun) const;
};

}  // namespace t10pi::audit
