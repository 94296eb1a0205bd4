#pragma once

#include <optional>

#include "support/buffer.h"

namespace t10pi::test {

// How a command ends.
struct Status {
  std::uint8_t code = 0;  // GOOD
  Buffer sense;
};

struct SenseFields {
  std::uint8_t key = 0;
  std::uint8_t asc = 0;
  std::uint8_t ascq = 0;
  std::optional<std::int64_t> information;
  bool wrong_length = false;  // ILI
  bool filemark = false;
  bool deferred = false;
  bool descriptor_format = false;
};

Status check_condition(const SenseFields& fields);

// One command from start to end, whatever carries it.
struct Exchange {
  Buffer cdb;
  Buffer data_out;
  Buffer data_in;
  Status status;
  std::uint64_t lun = 0;  // Up to 16383; a larger number stands for the eight bytes themselves.
  // What the transport announces; by default, the size of the data.
  std::optional<std::size_t> read_length;
  std::optional<std::size_t> write_length;
  std::optional<std::uint32_t> tag;  // The ITT or OX_ID; by default, a fresh one.

  [[nodiscard]] std::size_t announced_read() const { return read_length.value_or(data_in.size()); }
  [[nodiscard]] std::size_t announced_write() const { return write_length.value_or(data_out.size()); }
  [[nodiscard]] bool bidirectional() const { return announced_read() != 0 && announced_write() != 0; }
  [[nodiscard]] Buffer lun_bytes() const;

  [[nodiscard]] Exchange ending(const SenseFields& sense) const;   // The same, with CHECK CONDITION.
  [[nodiscard]] Exchange refused(const SenseFields& sense) const;  // Likewise, and no data moves.
  [[nodiscard]] Exchange on_lun(std::uint64_t number) const;
  [[nodiscard]] Exchange tagged(std::uint32_t value) const;
};

}  // namespace t10pi::test
