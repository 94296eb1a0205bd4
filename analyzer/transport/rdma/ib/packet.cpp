#include "transport/rdma/ib/packet.h"

#include <algorithm>
#include <array>

#include "base/crc32.h"

namespace t10pi::transport::rdma::ib {
namespace {

constexpr std::size_t base_header_size = 12;
constexpr std::size_t icrc_size = 4;
constexpr std::size_t local_route_size = 8;
constexpr std::size_t longest_packet = 16384;  // The largest path MTU is 4096.

struct Layout {
  Operation operation = Operation::other_request;
  bool is_first = true;
  bool is_last = true;
  std::uint8_t extension_size = 0;  // Of the headers between the BTH and the payload.
};

// Of the reliable connection's opcodes.
constexpr std::array<Layout, 32> layouts{{
    {Operation::send, true, false, 0},
    {Operation::send, false, false, 0},
    {Operation::send, false, true, 0},
    {Operation::send, false, true, 4},  // With immediate data, as each such row is.
    {Operation::send, true, true, 0},
    {Operation::send, true, true, 4},
    {Operation::write, true, false, 16},
    {Operation::write, false, false, 0},
    {Operation::write, false, true, 0},
    {Operation::write, false, true, 4},
    {Operation::write, true, true, 16},
    {Operation::write, true, true, 20},
    {Operation::read_request, true, true, 16},
    {Operation::read_response, true, false, 4},
    {Operation::read_response, false, false, 0},
    {Operation::read_response, false, true, 4},
    {Operation::read_response, true, true, 4},
    {Operation::acknowledge, true, true, 4},
    {Operation::acknowledge, true, true, 12},  // Of an atomic.
    {},
    {},
    {},
    {Operation::send, false, true, 4},  // With a key to invalidate.
    {Operation::send, true, true, 4},
}};

constexpr std::uint8_t datagram_opcode = 0x64;
constexpr Layout datagram_layout{Operation::datagram, true, true, 8};

// The fields that routers may change count as all ones.
void mask_ip_header(std::uint8_t first_byte, std::span<std::uint8_t> header) {
  if (bits(first_byte, 7, 4) == 4) {
    header[1] = header[8] = header[10] = header[11] = 0xFF;
  } else {
    header[0] = first_byte | 0x0FU;
    header[1] = header[2] = header[3] = header[7] = 0xFF;
  }
}

bool has_wrong_icrc(const net::Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  const std::uint32_t found = le32(bytes, bytes.size() - icrc_size);
  const bool is_local = packet.content == net::Content::infiniband;
  const Bytes routed = packet.network_headers.subspan(is_local ? local_route_size : 0);
  std::array<std::uint8_t, 256> masked;
  const std::size_t base_at = local_route_size + routed.size();
  // An adapter that shows what it sends may do so before it has filled the field in.
  if (found == 0 || base_at + base_header_size > masked.size()) return false;

  if (routed.empty()) {
    std::ranges::copy(packet.network_headers, masked.begin());
    masked[0] = packet.network_headers[0] | 0xF0U;
  } else {
    std::fill_n(masked.begin(), local_route_size, 0xFF);
    std::ranges::copy(routed, masked.begin() + local_route_size);
    mask_ip_header(routed[0], std::span(masked).subspan(local_route_size));
  }
  if (packet.content == net::Content::roce_v2) masked[base_at - 2] = masked[base_at - 1] = 0xFF;
  // A call costs more than copying a short packet does.
  const Bytes covered = bytes.first(bytes.size() - icrc_size);
  const std::size_t copied = base_at + covered.size() <= masked.size() ? covered.size() : base_header_size;
  std::memcpy(&masked[base_at], covered.data(), copied);
  masked[base_at + 4] = 0xFF;
  const std::uint32_t crc = crc32(0, Bytes(masked).first(base_at + copied));
  return (copied == covered.size() ? crc : crc32(crc, covered.subspan(copied))) != found;
}

void read_header(Bytes bytes, const Layout& layout, Header& header) {
  const Bytes extension = bytes.subspan(base_header_size);
  header.operation = layout.operation;
  header.is_first = layout.is_first;
  header.is_last = layout.is_last;
  header.is_nak = layout.operation == Operation::acknowledge && bits(extension[0], 6, 5) != 0;
  header.queue_pair = be24(bytes, 5);
  header.psn = be24(bytes, 9);
  header.target = {};
  if (layout.extension_size >= 16)
    header.target = {be32(extension, 8), be64(extension, 0), be32(extension, 12)};
}

}  // namespace

const Packet* PacketReader::read(const net::Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  if (!bytes.empty() && bytes[0] >= layouts.size() && bytes[0] != datagram_opcode) return nullptr;
  const Layout& layout = bytes.empty() || bytes[0] == datagram_opcode ? datagram_layout : layouts[bytes[0]];
  const std::size_t begin = base_header_size + layout.extension_size;
  if (bytes.size() < begin) {
    if (packet.cut != 0) {
      context_.unread.add("rdma_snapped", packet.payload.seen,
                          "The snap length cut RDMA packets inside their headers; capture with -s 0.");
    }
    return nullptr;
  }
  const std::size_t size = bytes.size() + packet.cut;
  const std::size_t trailer = bits(bytes[1], 5, 4) + icrc_size;
  if (size < begin + trailer || size > longest_packet) return nullptr;

  find_parts(packet, {begin, size - trailer});
  read_header(bytes, layout, read_.header);
  Segment& payload = read_.payload;
  payload.parts = parts_;
  payload.size = static_cast<std::uint32_t>(size - trailer - begin);
  payload.seen = packet.payload.seen;
  payload.damage.reset();
  if (packet.cut == 0 && has_wrong_icrc(packet)) payload.damage = WarningKind::icrc;
  if (context_.wants_wire) {
    describe_frame(packet);
    payload.raw = &raw_;
  }
  return &read_;
}

void PacketReader::find_parts(const net::Packet& packet, Range payload) {
  parts_.clear();
  if (packet.parts.empty()) {
    if (!payload.empty()) parts_.emplace_back().cut_from(packet.payload, payload, true);
    return;
  }
  std::vector<Part> fragments;
  for (const Chunk& chunk : packet.parts) fragments.push_back({chunk});
  fragments.back().missing = packet.cut;
  fragments.back().snapped = true;
  for_each_part(fragments, payload, [this](const Part& part) { parts_.push_back(part); });
}

void PacketReader::describe_frame(const net::Packet& packet) {
  const Bytes bytes = packet.payload.bytes;
  const auto at = static_cast<std::uint32_t>(bytes.data() - packet.frame->bytes.data());
  raw_ = {
      whole_frame(packet),
      Numbering{.framing = packet.content == net::Content::infiniband ? Framing::infiniband : Framing::roce,
                .at = at + 8}};
  if (packet.cut == 0 && le32(bytes, bytes.size() - icrc_size) != 0)
    raw_.numbering->crc_at = at + static_cast<std::uint32_t>(bytes.size() - icrc_size);
}

}  // namespace t10pi::transport::rdma::ib
