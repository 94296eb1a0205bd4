#pragma once

#include <optional>
#include <string_view>

#include "model/store.h"

namespace t10pi::gui {

// From `first` to `last`, both included.
struct LbaRange {
  std::uint64_t first = 0;
  std::uint64_t last = std::numeric_limits<std::uint64_t>::max();

  // "2048", "100-200", "0x800-" or "-4095"; nothing if the text is none of these.
  static std::optional<LbaRange> parse(std::string_view text);
  bool operator==(const LbaRange&) const = default;
};

// Each part that is set must match.
struct Filter {
  std::optional<Index> lane;
  std::optional<Kind> kind;
  std::optional<events::Result> result;  // A finding's severity, or a command's result.
  std::optional<causes::Cause> cause;
  std::optional<LbaRange> lbas;

  [[nodiscard]] bool accepts(const Store& store, const FindingRow& finding) const;
  // Kind, cause and severity are met by any one finding of the command.
  [[nodiscard]] bool accepts(const Store& store, const CommandRow& command) const;
  bool operator==(const Filter&) const = default;
};

}  // namespace t10pi::gui
