#include "transport/fc/frame.h"

#include <algorithm>
#include <array>

#include "base/crc32.h"

namespace t10pi::transport::fc {
namespace {

constexpr std::size_t header_size = 24;
constexpr std::size_t t11_header_size = 14;
constexpr std::size_t t11_trailer_size = 8;  // CRC, EOF, three reserved bytes.
constexpr std::size_t ethernet_fcs_size = 4;

bool is_eof(std::uint8_t code) {
  constexpr auto codes = std::to_array<std::uint8_t>({0x41, 0x42, 0x44, 0x46, 0x49, 0x4E, 0x4F, 0x50});
  return std::ranges::find(codes, code) != codes.end();
}

// The frame that takes up `length` bytes from `start`, of which the capture may hold fewer.
std::optional<RawFrame> cut_out(const net::Packet& packet, Protocol carrier, std::size_t start,
                                std::size_t length) {
  const Chunk& all = packet.payload;
  if (all.size() < start) return std::nullopt;
  const std::size_t captured = std::min(length, all.size() - start);
  RawFrame frame{.carrier = carrier,
                 .fabric = packet.vlan,
                 .content = all.after(start).first(captured),
                 .cut = static_cast<std::uint32_t>(length - captured),
                 .wire = whole_frame(packet)};
  verify_crc(frame, all.bytes.subspan(start + captured));
  return frame;
}

std::size_t wire_size(const net::Packet& packet) { return packet.payload.size() + packet.cut; }

std::optional<RawFrame> unwrap_pre_t11(const net::Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  const std::size_t with_crc = (be16(bytes, 0) >> 4U & 0x3FFU) * std::size_t{4};
  if (with_crc < crc_size || 2 + with_crc > wire_size(packet)) return std::nullopt;
  if (2 + with_crc < bytes.size() && is_discarded(bytes[2 + with_crc])) return std::nullopt;
  return cut_out(packet, Protocol::fcoe, 2, with_crc - crc_size);
}

std::optional<RawFrame> unwrap_delimited(const net::Packet& packet) {
  constexpr std::size_t delimiter_size = 4;
  constexpr std::size_t overhead = 2 * delimiter_size + crc_size;
  if (wire_size(packet) < overhead) return std::nullopt;
  const bool aborted = packet.cut == 0 && packet.payload.bytes.back() == 0xF5;  // EOFa
  if (aborted) return std::nullopt;
  return cut_out(packet, Protocol::fc, delimiter_size, wire_size(packet) - overhead);
}

// Link type 224 should have no CRC, but one that fits is surely not payload.
std::optional<RawFrame> unwrap_bare(const net::Packet& packet) {
  if (packet.cut == 0 && packet.payload.size() >= header_size + crc_size) {
    auto frame = cut_out(packet, Protocol::fc, 0, packet.payload.size() - crc_size);
    if (frame->crc == le32(packet.payload.bytes, frame->content.size())) return frame;
  }
  return cut_out(packet, Protocol::fc, 0, wire_size(packet));
}

}  // namespace

void verify_crc(RawFrame& frame, Bytes after) {
  frame.crc = crc32(0, frame.content.bytes);
  frame.damaged = after.size() >= crc_size && le32(after, 0) != frame.crc && le32(after, 0) != 0;
}

bool is_discarded(std::uint8_t eof) { return eof == 0x49 || eof == 0x50; }

std::optional<RawFrame> Unwrapper::unwrap(const net::Packet& packet) {
  if (packet.content == net::Content::fc) return unwrap_bare(packet);
  if (packet.content == net::Content::fc_with_delimiters) return unwrap_delimited(packet);
  const Bytes bytes = packet.payload.bytes;
  if (bytes.size() < 2) return std::nullopt;
  // Both framings have version 0, in fields of different widths.
  if (bytes[1] != 0) return bits(bytes[0], 7, 6) == 0 ? unwrap_pre_t11(packet) : std::nullopt;
  return bits(bytes[0], 7, 4) == 0 ? unwrap_t11(packet) : std::nullopt;
}

// There is no length field, so a captured Ethernet FCS must be told from the trailer.
std::optional<RawFrame> Unwrapper::unwrap_t11(const net::Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  const std::size_t size = wire_size(packet);
  if (size < t11_header_size + header_size + t11_trailer_size) return std::nullopt;
  const auto trailer_at = [&](bool with_fcs) {
    return size - t11_trailer_size - (with_fcs ? ethernet_fcs_size : 0);
  };
  const auto frame_for = [&](bool with_fcs) {
    return cut_out(packet, Protocol::fcoe, t11_header_size, trailer_at(with_fcs) - t11_header_size);
  };
  auto frame = frame_for(has_ethernet_fcs_);
  if (packet.cut != 0) return frame;

  const auto has_eof = [&](bool with_fcs) { return is_eof(bytes[trailer_at(with_fcs) + crc_size]); };
  if ((frame->damaged || !has_eof(has_ethernet_fcs_)) && has_eof(!has_ethernet_fcs_)) {
    auto other = frame_for(!has_ethernet_fcs_);
    if (!other->damaged || !has_eof(has_ethernet_fcs_)) {
      has_ethernet_fcs_ = !has_ethernet_fcs_;
      frame = other;
    }
  }
  if (is_discarded(bytes[trailer_at(has_ethernet_fcs_) + crc_size])) return std::nullopt;
  return frame;
}

std::optional<Frame> parse(const RawFrame& raw) {
  constexpr std::uint8_t virtual_fabric_tag = 0x50;
  Bytes header = raw.content.bytes;
  Frame frame{.fabric = raw.fabric};
  if (header.size() >= 8 && header[0] == virtual_fabric_tag) {
    frame.fabric |= (be16(header, 2) >> 1U & 0xFFFU) << 16U;
    frame.payload_at = 8;
    header = header.subspan(8);
  }
  if (header.size() < header_size || bit(header[13], 6)) return std::nullopt;

  frame.routing = header[0];
  frame.destination = be24(header, 1);
  frame.source = be24(header, 5);
  frame.type = header[8];
  frame.from_responder = bit(header[9], 7);
  frame.ends_sequence = bit(header[9], 3);
  frame.sequence = header[12];
  frame.count = be16(header, 14);
  frame.originator_id = be16(header, 16);
  frame.responder_id = be16(header, 18);
  if (bit(header[11], 3)) frame.relative_offset = be32(header, 20);

  constexpr std::array<std::size_t, 4> device_header_sizes{0, 16, 32, 64};
  frame.payload_at += header_size + (bit(header[13], 5) ? 16U : 0U) + (bit(header[13], 4) ? 32U : 0U) +
                      device_header_sizes[bits(header[13], 1, 0)];
  const std::size_t fill = bits(header[11], 1, 0);
  const std::size_t size = raw.content.size() + raw.cut;
  if (frame.payload_at + fill > size) return std::nullopt;
  const std::size_t length = size - frame.payload_at - fill;
  const Chunk rest = raw.content.after(std::min(frame.payload_at, raw.content.size()));
  frame.payload = rest.first(std::min(length, rest.size()));
  frame.cut = static_cast<std::uint32_t>(length - frame.payload.size());
  return frame;
}

}  // namespace t10pi::transport::fc
