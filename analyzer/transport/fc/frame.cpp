#include "transport/fc/frame.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/crc32.h"

namespace t10pi::transport::fc {

void verify_crc(RawFrame& frame, Bytes after) {
  frame.crc = crc32(0, frame.content.bytes);
  if (after.size() >= crc_size) frame.carried_crc = le32(after, 0);
  frame.damaged = frame.carried_crc != frame.crc && !is_unfilled(frame.carried_crc);
}

std::optional<Frame> parse(const RawFrame& raw) {
  constexpr std::uint8_t virtual_fabric_tag = 0x50;
  Bytes header = raw.content.bytes;
  Frame frame{.fabric = raw.fabric, .crc = raw.crc, .carried_crc = raw.carried_crc};
  if (header.size() >= 8 && header[0] == virtual_fabric_tag) {
    frame.fabric |= (be16(header, 2) >> 1U & 0xFFFU) << 16U;
    frame.payload_at = 8;
    header = header.subspan(8);
  }
  if (header.size() < frame_header_size) return std::nullopt;

  frame.routing = header[0];
  frame.destination = be24(header, 1);
  frame.source = be24(header, 5);
  frame.type = header[8];
  frame.from_responder = bit(header[9], 7);
  frame.ends_sequence = bit(header[9], 3);
  frame.begins_sequence = raw.begins_sequence;
  frame.encrypted = bit(header[13], 6);
  frame.sequence = header[12];
  frame.count = be16(header, 14);
  frame.originator_id = be16(header, 16);
  frame.responder_id = be16(header, 18);
  frame.parameter = be32(header, 20);
  if (bit(header[11], 3)) frame.relative_offset = frame.parameter;

  constexpr std::array<std::size_t, 4> device_header_sizes{0, 16, 32, 64};
  frame.payload_at += frame_header_size + (bit(header[13], 5) ? 16U : 0U) + (bit(header[13], 4) ? 32U : 0U) +
                      device_header_sizes[bits(header[13], 1, 0)];
  const std::size_t fill = bits(header[11], 1, 0);
  const std::size_t size = raw.content.size() + raw.cut;
  frame.payload.seen = raw.content.seen;
  if (frame.encrypted) return frame;
  if (frame.payload_at + fill > size) return std::nullopt;
  const std::size_t length = size - frame.payload_at - fill;
  const Chunk rest = raw.content.after(std::min(frame.payload_at, raw.content.size()));
  frame.payload = rest.first(std::min(length, rest.size()));
  frame.cut = static_cast<std::uint32_t>(length - frame.payload.size());
  return frame;
}

Warning crc_fault(const Frame& frame) {
  return {WarningKind::fc_crc, frame.payload.seen,
          fmt::format("A Fibre Channel frame from port {} has the CRC {:#010x} where its bytes give "
                      "{:#010x}. Ports drop such frames, so look at the last link and the capture device.",
                      port_id_text(frame.source), frame.carried_crc, frame.crc)};
}

std::uint8_t response_code(Bytes payload) {
  return payload.size() >= 28 && bit(payload[10], 0) && be32(payload, 20) >= 4 ? payload[27] : 0;
}

std::string port_id_text(std::uint32_t id) {
  return fmt::format("{:02x}.{:02x}.{:02x}", id >> 16U, id >> 8U & 0xFFU, id & 0xFFU);
}

}  // namespace t10pi::transport::fc
