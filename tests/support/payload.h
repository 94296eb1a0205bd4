#pragma once

#include "support/crc.h"

namespace t10pi::test {

struct Format {
  unsigned type = 1;  // 0 for no PI.
  std::uint32_t block_length = 512;
  std::uint32_t intervals_per_block = 1;

  [[nodiscard]] std::uint32_t interval_length() const { return block_length / intervals_per_block; }
  [[nodiscard]] std::uint32_t wire_block() const { return block_length + 8 * intervals_per_block; }
};

// Blocks with correct PI, and ways to spoil it. An index counts intervals from the start of the buffer.
class Payload {
 public:
  // Random data, the same for the same seed. Reference tags count up from the low half of `first_ref_tag`.
  Payload(Format format, std::uint64_t first_ref_tag, std::size_t blocks, std::uint64_t seed = 1,
          Crcs crcs = {});

  [[nodiscard]] const Buffer& bytes() const { return bytes_; }
  [[nodiscard]] std::size_t intervals() const { return bytes_.size() / (format_.interval_length() + 8); }
  [[nodiscard]] std::size_t blocks() const { return bytes_.size() / format_.wire_block(); }
  [[nodiscard]] Buffer user_data() const;  // As sent with protect code 0.

  [[nodiscard]] View data(std::size_t index) const;
  [[nodiscard]] std::uint16_t guard(std::size_t index) const;
  [[nodiscard]] std::uint32_t ref_tag(std::size_t index) const;

  Payload& set_data(std::size_t index, View data);  // With a guard that fits.
  Payload& flip_bit(std::size_t index, std::size_t byte = 100, unsigned bit = 4);
  Payload& set_guard(std::size_t index, std::uint64_t value) { return set_field(index, 0, 2, value); }
  Payload& set_app_tag(std::size_t index, std::uint64_t value) { return set_field(index, 2, 2, value); }
  Payload& set_ref_tag(std::size_t index, std::uint64_t value) { return set_field(index, 4, 4, value); }
  Payload& set_tuple(std::size_t index, std::uint64_t value) { return set_field(index, 0, 8, value); }
  Payload& set_app_tags(std::uint16_t value);
  Payload& copy_interval(std::size_t index, const Payload& from, std::size_t from_index);

 private:
  [[nodiscard]] std::size_t start(std::size_t index) const { return index * (format_.interval_length() + 8); }
  Payload& set_field(std::size_t index, std::size_t at, std::size_t size, std::uint64_t value);

  Format format_;
  Crcs crcs_;
  Buffer bytes_;
};

// The method codes of the Control Data Protection mode page.
enum class Lbp : std::uint8_t { off = 0, rs_crc = 1, crc32c = 2, vendor = 0xF1 };

// `length` bytes, of which the last four are the CRC. Without a standard method all are random.
Buffer tape_block(Lbp method, std::size_t length, std::uint64_t seed = 1);

}  // namespace t10pi::test
