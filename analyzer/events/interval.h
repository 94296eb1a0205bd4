#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "events/finding.h"
#include "pi/tape_method.h"

namespace t10pi::events {

// One interval, or tape block, that was captured whole. The spans last for the call that passes it.
struct Interval {
  Direction direction = Direction::read;
  std::uint32_t index = 0;  // These three as in Finding.
  pi::Lba lba;
  std::uint32_t interval = 0;
  std::uint64_t buffer_offset = 0;  // Of its data, as in Sink::on_data.
  std::uint32_t data_length = 0;    // The metadata or CRC follows.

  // Disk.
  pi::TupleFormat format;
  pi::Tuple tuple;
  bool escaped = false;
  std::uint64_t expected_guard = 0;
  std::optional<std::uint64_t> expected_ref_tag;  // Empty where there is nothing to compare with.
  std::optional<std::uint16_t> expected_app_tag;
  std::optional<std::uint64_t> expected_storage_tag;

  // Tape, when the method is set.
  std::optional<pi::TapeMethod> tape_method;
  std::uint32_t crc = 0;
  std::uint32_t expected_crc = 0;

  // Where the tuple's or CRC's bytes lie, in order: one place, or several if it spans PDUs or frames.
  std::span<const Place> places;
  // Causes are settled when the command ends, and are `unknown` here.
  std::span<const Finding> findings;

  // From the start of its data: where the tuple or CRC begins, and where the next interval does.
  [[nodiscard]] std::uint32_t trailer_offset() const { return data_length + format.before(); }
  [[nodiscard]] std::uint32_t wire_length() const {
    return data_length + (tape_method ? pi::tape_crc_size : format.metadata_length);
  }
};

// The length of an interval's tuple, or of a tape block's CRC.
constexpr std::uint32_t trailer_size(std::optional<pi::TapeMethod> tape_method,
                                     const pi::TupleFormat& format = {}) {
  return tape_method ? pi::tape_crc_size : format.size();
}

}  // namespace t10pi::events
