#include "transport/fc/unwrapper.h"

#include <algorithm>
#include <array>

#include "base/crc32.h"
#include "net/pieces.h"

namespace t10pi::transport::fc {
namespace {

constexpr std::size_t t11_header_size = 14;
constexpr std::size_t t11_trailer_size = 8;  // CRC, EOF, three reserved bytes.
constexpr std::size_t longest_tap_trailer = 96;

bool is_eof(std::uint8_t code) {
  constexpr auto codes = std::to_array<std::uint8_t>({0x41, 0x42, 0x44, 0x46, 0x49, 0x4E, 0x4F, 0x50});
  return std::ranges::find(codes, code) != codes.end();
}

std::size_t wire_size(const net::Packet& packet) { return packet.payload.size() + packet.cut; }

// The frame that takes up `length` bytes from `start`, of which the capture may hold fewer. Its CRC follows,
// after `before_crc` other bytes.
RawFrame cut_out(const net::Packet& packet, Protocol carrier, std::size_t start, std::size_t length,
                 std::size_t before_crc = 0) {
  const Chunk rest = packet.payload.after(std::min(start, packet.payload.size()));
  const std::size_t captured = std::min(length, rest.size());
  RawFrame frame{.carrier = carrier,
                 .fabric = packet.vlan,
                 .tap = packet.tap,
                 .content = rest.first(captured),
                 .cut = static_cast<std::uint32_t>(length - captured),
                 .wire = whole_frame(packet)};
  verify_crc(frame, rest.bytes.subspan(std::min(captured + before_crc, rest.size())));
  return frame;
}

std::optional<RawFrame> unwrap_pre_t11(net::Packet packet) {
  const std::uint16_t header = be16(packet.payload.bytes, 0);
  const std::size_t with_crc = (header >> 4U & 0x3FFU) * std::size_t{4};
  if (with_crc < crc_size) return std::nullopt;
  packet.limit_to(2 + with_crc + 1);
  if (packet.cut == 0 && is_discarded(packet.payload.bytes.back())) return std::nullopt;
  // What stands in the EOF's place may be a tap's trailer.
  if (packet.cut == 0 && !is_eof(packet.payload.bytes.back())) packet.distrust_tail();
  RawFrame frame = cut_out(packet, Protocol::fcoe, 2, with_crc - crc_size);
  frame.begins_sequence = (header & 0x0FU) >= 0x0D;
  return frame;
}

// A header of 16 bytes, and a trailer with a code for the EOF, a spare byte and the CRC.
std::optional<RawFrame> unwrap_mds(net::Packet packet) {
  constexpr std::size_t mds_header_size = 16;
  constexpr std::size_t mds_trailer_size = 6;
  const Bytes header = packet.payload.bytes;
  if (header.size() < mds_header_size) return cut_out(packet, Protocol::fc, header.size(), packet.cut);
  const std::size_t with_trailer = be16(header, 2) & 0x1FFFU;
  if (with_trailer < mds_trailer_size) return std::nullopt;
  packet.limit_to(mds_header_size + with_trailer);
  if (packet.cut == 0) {
    const std::uint8_t eof = packet.payload.bytes.last(mds_trailer_size)[0];
    if (eof == 0x04 || eof == 0x06 || eof == 0x07 || eof == 0x0E) return std::nullopt;  // Aborted or invalid.
    if (eof == 0 || eof > 0x0F) packet.distrust_tail();
  }
  RawFrame frame = cut_out(packet, Protocol::fc, mds_header_size, with_trailer - mds_trailer_size, 2);
  frame.fabric = be16(header, 13) & 0x0FFFU;
  frame.begins_sequence = bits(header[1], 3, 0) == 4 || bits(header[1], 3, 0) == 6;
  return frame;
}

std::optional<RawFrame> unwrap_delimited(const net::Packet& packet) {
  constexpr std::size_t delimiter_size = 4;
  constexpr std::size_t overhead = 2 * delimiter_size + crc_size;
  const Bytes bytes = packet.payload.bytes;
  if (wire_size(packet) < overhead) return std::nullopt;
  const bool aborted = packet.cut == 0 && bytes.back() == 0xF5;  // EOFa
  if (aborted) return std::nullopt;
  RawFrame frame = cut_out(packet, Protocol::fc, delimiter_size, wire_size(packet) - overhead);
  frame.begins_sequence = bytes.size() >= delimiter_size && (bytes[3] == 0x55 || bytes[3] == 0x56);
  return frame;
}

// Link type 224 should have no CRC, but one that fits is surely not payload.
RawFrame unwrap_bare(const net::Packet& packet) {
  if (packet.cut == 0 && packet.payload.size() >= frame_header_size + crc_size) {
    const RawFrame frame = cut_out(packet, Protocol::fc, 0, packet.payload.size() - crc_size);
    if (frame.crc == frame.carried_crc) return frame;
  }
  return cut_out(packet, Protocol::fc, 0, wire_size(packet));
}

// Where an FCoE frame's own trailer begins. The best proof is a CRC that fits, and the next best an EOF
// with its reserved bytes, `likeliest` first.
std::optional<std::size_t> find_t11_trailer(Bytes bytes, std::size_t likeliest) {
  const std::size_t least = bytes.size() - std::min(bytes.size(), longest_tap_trailer + t11_trailer_size);
  std::size_t offset = t11_header_size + frame_header_size;
  if (least > offset) offset += (least - offset) / 4 * 4;
  std::optional<std::size_t> unproven;
  std::uint32_t crc = crc32(0, bytes.first(offset).subspan(t11_header_size));
  for (; offset + t11_trailer_size <= bytes.size(); offset += 4) {
    if (is_eof(bytes[offset + crc_size])) {
      if (le32(bytes, offset) == crc) return offset;
      const bool looks_right = be24(bytes, offset + crc_size + 1) == 0;
      if (looks_right && unproven != likeliest && !(unproven && is_unfilled(le32(bytes, *unproven))))
        unproven = offset;
    }
    crc = crc32(crc, bytes.subspan(offset, 4));
  }
  return unproven;
}

// How much is missing is not known. To say "some" leaves the rest to the offsets of the frames that follow.
RawFrame unwrap_sliced_t11(net::Packet packet) {
  packet.distrust_tail();
  const std::size_t kept = packet.payload.size() - std::min(packet.payload.size(), t11_header_size);
  return cut_out(packet, Protocol::fcoe, t11_header_size, kept + 1);
}

}  // namespace

std::optional<RawFrame> Unwrapper::unwrap(const net::Packet& packet) {
  std::optional<RawFrame> frame;
  switch (packet.content) {
    case net::Content::fcoe: frame = unwrap_fcoe(packet); break;
    case net::Content::fc: frame = unwrap_bare(packet); break;
    case net::Content::fc_with_delimiters: frame = unwrap_delimited(packet); break;
    case net::Content::fc_with_mds_header: frame = unwrap_mds(packet); break;
    default: break;
  }
  if (frame && !packet.parts.empty()) locate_parts(*frame, packet);
  return frame;
}

std::optional<RawFrame> Unwrapper::unwrap_fcoe(const net::Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  if (bytes.size() < 2) return cut_out(packet, Protocol::fcoe, bytes.size(), packet.cut);
  // Both framings have version 0, in fields of different widths.
  if (bytes[1] != 0 && bits(bytes[0], 7, 6) == 0) return unwrap_pre_t11(packet);
  if (bytes[1] == 0 && bits(bytes[0], 7, 4) == 0) {
    std::optional<RawFrame> frame = unwrap_t11(packet);
    if (frame && bytes.size() >= t11_header_size)
      frame->begins_sequence = is_initiating(bytes[t11_header_size - 1]);
    return frame;
  }
  unread_.add("fcoe_version", packet.payload.seen,
              "FCoE frames of an unknown version cannot be read; capture native Fibre Channel.");
  return std::nullopt;
}

// There is no length field, so the frame's own trailer must be told from what a tap appends.
std::optional<RawFrame> Unwrapper::unwrap_t11(const net::Packet& packet) {
  constexpr std::size_t shortest = t11_header_size + frame_header_size;
  const Bytes bytes = packet.payload.bytes;
  const std::size_t size = wire_size(packet);
  if (size < shortest + t11_trailer_size) return unwrap_sliced_t11(packet);
  std::size_t trailer_at =
      size - t11_trailer_size - std::min(tap_trailer_size_, size - t11_trailer_size - shortest);
  if (packet.cut != 0 && packet.sliced) return unwrap_sliced_t11(packet);

  RawFrame frame = cut_out(packet, Protocol::fcoe, t11_header_size, trailer_at - t11_header_size);
  if (packet.cut != 0) return frame;
  const bool has_eof = is_eof(bytes[trailer_at + crc_size]);
  if (!has_eof || frame.damaged) {
    const std::optional<std::size_t> found = find_t11_trailer(bytes, trailer_at);
    if (!found) return unwrap_sliced_t11(packet);
    trailer_at = *found;
    frame = cut_out(packet, Protocol::fcoe, t11_header_size, trailer_at - t11_header_size);
    if (!frame.damaged) tap_trailer_size_ = size - t11_trailer_size - trailer_at;
  }
  if (is_discarded(bytes[trailer_at + crc_size])) return std::nullopt;
  return frame;
}

void Unwrapper::locate_parts(RawFrame& frame, const net::Packet& packet) {
  const std::size_t start = frame.content.frame_offset - packet.payload.frame_offset;
  parts_ = net::pieces_within(packet.parts, {start, start + frame.content.size()});
  frame.parts = parts_;
}

}  // namespace t10pi::transport::fc
