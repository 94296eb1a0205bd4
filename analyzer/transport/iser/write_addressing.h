#pragma once

#include <cstdint>
#include <optional>

#include "base/range_set.h"

namespace t10pi::transport::iser {

// What a write sent unasked, as immediate data and in Data-Out PDUs.
struct Unsolicited {
  std::uint64_t length = 0;  // As far as it has been seen.
  bool is_complete = false;
};

// What the address of a write's buffer stands for on one connection. RFC 7145 means the first byte of the
// data, and Linux the first that the target must fetch. Nothing on the wire says which but the READs.
class WriteAddressing {
 public:
  // Where in the data a READ begins that covers `range` of the buffer. Empty if that cannot be told.
  // `is_first` says that the command is known to have had no other.
  std::optional<std::uint64_t> locate(Range range, std::uint64_t total, Unsolicited sent, bool is_first);

  // Unsolicited data that is more than the immediate data fills the first burst, or is all the data.
  std::optional<std::uint64_t> first_burst;

 private:
  enum class Base : std::uint8_t { unknown, first_byte, first_solicited_byte };

  Base base_ = Base::unknown;
};

}  // namespace t10pi::transport::iser
