#pragma once

#include <cstdint>

#include "transport/rdma/buffers.h"

namespace t10pi::transport::rdma::iwarp {

enum class Opcode : std::uint8_t {
  write = 0,
  read_request = 1,
  read_response = 2,
  first_send = 3,
  last_send = 6
};

inline constexpr std::size_t tagged_header_size = 14;
inline constexpr std::size_t untagged_header_size = 18;
inline constexpr std::size_t read_request_size = 46;

// A view of the start of a DDP segment, with RDMAP's fields.
struct DdpHeader {
  Bytes bytes;

  // These need two bytes.
  [[nodiscard]] bool is_tagged() const { return bit(bytes[0], 7); }
  [[nodiscard]] bool is_last() const { return bit(bytes[0], 6); }
  [[nodiscard]] Opcode opcode() const { return static_cast<Opcode>(bits(bytes[1], 3, 0)); }
  [[nodiscard]] bool is_send() const {
    return opcode() >= Opcode::first_send && opcode() <= Opcode::last_send;
  }
  [[nodiscard]] std::size_t size() const {
    if (opcode() == Opcode::read_request) return read_request_size;
    return is_tagged() ? tagged_header_size : untagged_header_size;
  }
  // Good enough where a header is due. Adapters from before the RFCs have version 0.
  [[nodiscard]] bool is_possible(std::size_t segment_length) const {
    const bool places = opcode() == Opcode::write || opcode() == Opcode::read_response;
    return bits(bytes[0], 5, 1) == 0 && bits(bytes[1], 5, 4) == 0 && !bit(bytes[1], 7) &&
           is_tagged() == places && segment_length >= size();
  }

  // The others need size().
  [[nodiscard]] Buffer target(std::uint64_t length) const { return {be32(bytes, 2), be64(bytes, 6), length}; }
  [[nodiscard]] std::uint32_t queue() const { return be32(bytes, 6); }
  [[nodiscard]] std::uint32_t message_number() const { return be32(bytes, message_number_at); }
  [[nodiscard]] std::uint32_t message_offset() const { return be32(bytes, 14); }
  [[nodiscard]] Buffer read_sink() const { return {be32(bytes, 18), be64(bytes, 22), be32(bytes, 30)}; }
  [[nodiscard]] Buffer read_source() const { return {be32(bytes, 34), be64(bytes, 38), be32(bytes, 30)}; }

  static constexpr std::uint32_t message_number_at = 10;
};

}  // namespace t10pi::transport::rdma::iwarp
