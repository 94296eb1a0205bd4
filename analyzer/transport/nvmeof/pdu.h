#pragma once

#include <cstdint>

#include "base/bytes.h"
#include "transport/nvmeof/capsule.h"

namespace t10pi::transport::nvmeof {

enum class PduType : std::uint8_t {
  ic_request = 0x00,
  ic_response = 0x01,
  host_terminate = 0x02,
  target_terminate = 0x03,
  command = 0x04,
  response = 0x05,
  host_data = 0x06,
  target_data = 0x07,
  r2t = 0x09,
};

// The header of an NVMe/TCP PDU. The first eight bytes tell the whole layout.
struct Pdu {
  static constexpr std::uint32_t common_size = 8;
  static constexpr std::uint32_t digest_size = 4;
  static constexpr std::uint32_t longest_header = 128;

  Bytes bytes;

  [[nodiscard]] PduType type() const { return static_cast<PduType>(bytes[0]); }
  [[nodiscard]] bool from_host() const { return !bit(bytes[0], 0); }
  [[nodiscard]] bool is_initialization() const { return type() <= PduType::ic_response; }
  [[nodiscard]] bool is_data() const {
    return type() == PduType::host_data || type() == PduType::target_data;
  }
  [[nodiscard]] bool has_header_digest() const { return type() >= PduType::command && bit(bytes[1], 0); }
  [[nodiscard]] bool has_data_digest() const {
    return type() >= PduType::command && bit(bytes[1], 1) && size() > header_size();
  }
  [[nodiscard]] bool is_last() const { return bit(bytes[1], 2); }
  [[nodiscard]] bool is_success() const { return type() == PduType::target_data && bit(bytes[1], 3); }

  // Offsets from the start of the PDU. Padding lies between the header, with its digest, and the data.
  [[nodiscard]] std::uint32_t header_size() const {
    return bytes[2] + (has_header_digest() ? digest_size : 0);
  }
  [[nodiscard]] std::uint32_t data_begin() const {
    return bytes[3] == 0 || size() == header_size() ? header_size() : bytes[3];
  }
  [[nodiscard]] std::uint32_t data_end() const { return size() - (has_data_digest() ? digest_size : 0); }
  [[nodiscard]] std::uint32_t data_length() const { return data_end() - data_begin(); }
  [[nodiscard]] std::uint32_t size() const { return le32(bytes, 4); }

  // These need the whole header.
  [[nodiscard]] Submission command() const { return {bytes.subspan(common_size, Submission::size)}; }
  [[nodiscard]] Completion completion() const { return {bytes.subspan(common_size, Completion::size)}; }
  [[nodiscard]] std::uint16_t command_id() const;
  // Of a data PDU or an R2T: the part of the command's buffer.
  [[nodiscard]] Range buffer_range() const {
    return {le32(bytes, 12), std::uint64_t{le32(bytes, 12)} + le32(bytes, 16)};
  }

  // Whether the first eight bytes, or as many of them as there are, can be followed.
  [[nodiscard]] bool is_possible() const;
  // Whether a whole header that is possible also agrees with itself, as chance bytes do not.
  [[nodiscard]] bool is_convincing() const;
  [[nodiscard]] bool has_wrong_digest() const;
};

// Quick, for searching.
constexpr bool is_pdu_header_length(std::uint8_t third_byte) {
  return third_byte == 24 || third_byte == 72 || third_byte == 128;
}

}  // namespace t10pi::transport::nvmeof
