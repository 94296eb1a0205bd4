#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "base/bytes.h"

namespace t10pi::transport::iscsi {

enum class Opcode : std::uint8_t {
  nop_out = 0x00,
  command = 0x01,
  task_request = 0x02,
  login_request = 0x03,
  text_request = 0x04,
  data_out = 0x05,
  logout_request = 0x06,
  snack = 0x10,
  nop_in = 0x20,
  response = 0x21,
  task_response = 0x22,
  login_response = 0x23,
  text_response = 0x24,
  data_in = 0x25,
  logout_response = 0x26,
  r2t = 0x31,
  async_message = 0x32,
  reject = 0x3F,
};

inline constexpr std::size_t header_size = 48;
inline constexpr std::size_t digest_size = 4;

// The two counters that both ends keep repeating, each as far as one header shows it.
struct Counters {
  std::optional<std::uint32_t> command;  // CmdSN or ExpCmdSN.
  std::optional<std::uint32_t> status;   // StatSN or ExpStatSN.

  void update(const Counters& later);
  // Whether `later` is at most `back` behind and `ahead` in front, in each counter that both have.
  [[nodiscard]] bool leads_to(const Counters& later, std::uint32_t back, std::uint64_t ahead) const;
};

// A view of a basic header segment.
struct Header {
  Bytes bytes;

  [[nodiscard]] Opcode opcode() const { return static_cast<Opcode>(bits(bytes[0], 5, 0)); }
  [[nodiscard]] bool from_initiator() const { return !bit(bytes[0], 5); }
  [[nodiscard]] bool is_login() const {
    return opcode() == Opcode::login_request || opcode() == Opcode::login_response;
  }
  [[nodiscard]] bool is_data() const { return opcode() == Opcode::data_in || opcode() == Opcode::data_out; }
  [[nodiscard]] bool flag(unsigned position) const { return bit(bytes[1], position); }
  [[nodiscard]] std::uint32_t ahs_length() const { return bytes[4] * 4U; }
  [[nodiscard]] std::uint32_t data_length() const { return be24(bytes, 5); }
  [[nodiscard]] std::uint32_t padded_data_length() const { return (data_length() + 3U) & ~3U; }
  [[nodiscard]] std::uint64_t lun() const { return be64(bytes, 8); }
  [[nodiscard]] std::uint32_t task_tag() const { return be32(bytes, 16); }
  [[nodiscard]] std::uint32_t expected_length() const { return be32(bytes, 20); }
  [[nodiscard]] std::uint32_t buffer_offset() const { return be32(bytes, 40); }
  [[nodiscard]] Counters counters() const;

  // Good enough where a header is due.
  [[nodiscard]] bool is_possible() const;
  // Good enough to stand out in user data: every fixed and reserved field is as it should be.
  [[nodiscard]] bool is_convincing() const;
};

// A quick test of a header's first two bytes, to skip most positions of a search.
bool may_begin_header(std::uint8_t first, std::uint8_t second);

}  // namespace t10pi::transport::iscsi
