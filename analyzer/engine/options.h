#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

#include "base/limits.h"
#include "units/format_override.h"

namespace t10pi::engine {

struct Options {
  units::FormatOverride all_units;
  std::map<std::uint64_t, units::FormatOverride> by_lun;    // By Lun::number(); wins field by field.
  std::size_t ledger_bytes = limits::default_ledger_bytes;  // 0 turns the read-after-write ledger off.
  bool compare_data = false;  // Also hold reads without PI against earlier writes.
  bool details = false;       // Emit on_data, on_interval and on_fact.
  bool wire = false;          // Emit on_wire.

  [[nodiscard]] units::FormatOverride for_lun(std::uint64_t lun) const;
};

}  // namespace t10pi::engine
