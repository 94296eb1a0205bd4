#include "transport/iscsi/header.h"

namespace t10pi::transport::iscsi {
namespace {

// What every PDU with a given opcode has in common.
struct Shape {
  Opcode opcode;
  std::uint8_t flags_set;    // In byte 1.
  std::uint8_t flags_clear;  // Likewise.
  std::uint32_t most_data;
  std::uint64_t reserved;  // Bit n: byte n is zero.
};

constexpr std::uint64_t zero(unsigned first, unsigned last) { return (2ULL << last) - (1ULL << first); }

constexpr std::uint32_t any_length = 0xFFFFFF;
constexpr std::uint32_t text_length = 0x10000;
using enum Opcode;

constexpr auto shapes = std::to_array<Shape>({
    {nop_out, 0x80, 0x7F, text_length, zero(2, 4) | zero(32, 47)},
    {command, 0x00, 0x18, any_length, zero(2, 3)},
    {task_request, 0x80, 0x70, 0, zero(2, 4) | zero(40, 47)},
    {login_request, 0x00, 0x30, text_length, zero(2, 4) | zero(22, 23) | zero(32, 47)},
    {text_request, 0x00, 0x3F, text_length, zero(2, 4) | zero(32, 47)},
    {data_out, 0x00, 0x7F, any_length, zero(2, 4) | zero(32, 35) | zero(44, 47)},
    {logout_request, 0x80, 0x7C, 0, zero(2, 4) | zero(8, 15) | zero(32, 47)},
    {snack, 0x80, 0x7C, 0, zero(2, 4) | zero(24, 27) | zero(32, 39)},
    {nop_in, 0x80, 0x7F, text_length, zero(2, 4) | zero(36, 47)},
    {response, 0x80, 0x61, text_length, zero(4, 4)},
    {task_response, 0x80, 0x7F, 0, zero(3, 4) | zero(36, 47)},
    {login_response, 0x00, 0x30, text_length, zero(2, 4) | zero(20, 23) | zero(38, 47)},
    {text_response, 0x00, 0x3F, text_length, zero(2, 4) | zero(36, 47)},
    {data_in, 0x00, 0x38, any_length, zero(2, 2) | zero(4, 4)},
    {logout_response, 0x80, 0x7F, 0, zero(3, 4) | zero(8, 15) | zero(20, 23)},
    {r2t, 0x80, 0x7F, 0, zero(2, 4)},
    {async_message, 0x80, 0x7F, text_length, zero(2, 4) | zero(20, 23)},
    {reject, 0x80, 0x7F, text_length, zero(3, 4) | zero(8, 15)},
});

// By a header's first byte. An initiator may set the immediate bit, 40h.
constexpr auto shape_by_first_byte = [] {
  std::array<const Shape*, 256> table{};
  for (const Shape& shape : shapes) {
    const auto code = static_cast<std::size_t>(shape.opcode);
    table[code] = &shape;
    if (code < 0x20) table[code | 0x40U] = &shape;
  }
  return table;
}();

bool is_scsi_status(std::uint8_t status) { return (status & 0x81U) == 0 && status <= 0x40; }

bool command_fields_agree(const Header& header) {
  const bool writes = header.flag(5);
  const bool moves_data = writes || header.flag(6);
  return bits(header.bytes[1], 2, 0) <= 4 && (writes || header.flag(7)) &&
         (moves_data || header.expected_length() == 0) &&
         header.data_length() <= (writes ? header.expected_length() : 0);
}

bool window_is_sane(const Header& header) {
  const auto window = static_cast<std::int32_t>(be32(header.bytes, 32) - be32(header.bytes, 28));
  // Simple targets leave MaxCmdSN at 0 or at all ones.
  return (window >= -1 && window <= 1 << 20) || be32(header.bytes, 32) + 1 <= 1;
}

bool fields_agree(const Header& header) {
  if (!header.from_initiator() && !window_is_sane(header)) return false;
  switch (header.opcode()) {
    case command: return command_fields_agree(header);
    case data_out: return header.data_length() != 0;
    case data_in:
      return header.flag(0) ? header.flag(7) && is_scsi_status(header.bytes[3]) : header.data_length() != 0;
    case response: return header.bytes[2] <= 1 && is_scsi_status(header.bytes[3]);
    case r2t: return be32(header.bytes, 44) != 0;
    // A ping has a task tag, and its answer a transfer tag; otherwise the tags are all ones.
    case nop_out:
    case nop_in: return header.task_tag() == ~0U || be32(header.bytes, 20) == ~0U;
    case login_request: return header.bytes[0] == 0x43 || header.data_length() != 0;
    default: return true;
  }
}

}  // namespace

void Counters::update(const Counters& later) {
  if (later.command) command = later.command;
  if (later.status) status = later.status;
}

bool Counters::leads_to(const Counters& later, std::uint32_t back, std::uint64_t ahead) const {
  const auto near = [&](std::optional<std::uint32_t> from, std::optional<std::uint32_t> to) {
    return !from || !to || *to - *from + back <= ahead + back;
  };
  return near(command, later.command) && near(status, later.status);
}

Counters Header::counters() const {
  if (opcode() == data_out || opcode() == snack) return {.status = be32(bytes, 28)};
  if (opcode() == login_request) return {.command = be32(bytes, 24)};
  if (from_initiator()) return {be32(bytes, 24), be32(bytes, 28)};
  if (opcode() == data_in && !flag(0)) return {.command = be32(bytes, 28)};
  return {be32(bytes, 28), be32(bytes, 24)};
}

bool Header::is_possible() const {
  const bool is_vendor_pdu = bits(bytes[0], 4, 0) >= 0x1C && bits(bytes[0], 4, 0) <= 0x1E;
  const Shape* shape = shape_by_first_byte[bits(bytes[0], 5, 0)];
  if (shape == nullptr) return is_vendor_pdu && !bit(bytes[0], 7);
  // Zeros would pass for an endless run of NOP-Outs.
  return (opcode() == command || ahs_length() == 0) && (opcode() != nop_out || flag(7));
}

bool Header::is_convincing() const {
  if (!may_begin_header(bytes[0], bytes[1])) return false;
  const Shape& shape = *shape_by_first_byte[bytes[0]];
  for (std::size_t at = 2; shape.reserved >> at != 0; ++at) {
    if ((shape.reserved >> at & 1U) != 0 && bytes[at] != 0) return false;
  }
  return data_length() <= shape.most_data && fields_agree(*this);
}

bool may_begin_header(std::uint8_t first, std::uint8_t second) {
  const Shape* shape = shape_by_first_byte[first];
  return shape != nullptr && (second & (shape->flags_set | shape->flags_clear)) == shape->flags_set;
}

}  // namespace t10pi::transport::iscsi
