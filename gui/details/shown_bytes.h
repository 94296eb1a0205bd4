#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <vector>

#include "scan/inspect.h"

namespace t10pi::gui {

// Some bytes, and what to mark in them.
struct ShownBytes {
  struct Field {
    Range bytes;
    QString label;
    std::optional<events::Severity> severity;  // Of its finding, if it has one.
  };

  std::shared_ptr<const std::vector<std::uint8_t>> bytes;
  std::size_t data_length = 0;        // Metadata follows.
  std::vector<Field> fields;          // Of the tuple or CRC, in order.
  std::vector<std::uint32_t> marked;  // Offsets, rising.

  // The interval must have its bytes.
  static ShownBytes of(const std::shared_ptr<const scan::InspectedInterval>& captured);

  [[nodiscard]] Range trailer() const {
    return fields.empty() ? Range{} : Range{fields.front().bytes.begin, fields.back().bytes.end};
  }
};

// Of an interval's tuple or a tape block's CRC, in the order in which they lie.
std::vector<events::Field> fields_in(const events::Interval& interval);

}  // namespace t10pi::gui
