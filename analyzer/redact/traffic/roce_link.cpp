#include "redact/traffic/roce_link.h"

#include "base/crc32.h"

namespace t10pi::redact {
namespace {

constexpr std::uint16_t roce_port = 4791;
constexpr std::uint32_t sequence_mask = 0xFF'FFFF;

namespace ib_opcode {
constexpr std::uint8_t send = 0x04;
constexpr std::uint8_t write = 0x0A;
constexpr std::uint8_t read_request = 0x0C;
constexpr std::uint8_t read_response = 0x10;
constexpr std::uint8_t acknowledge = 0x11;
constexpr std::uint8_t datagram = 0x64;
}  // namespace ib_opcode

namespace cm {
constexpr std::uint16_t request = 0x10;
constexpr std::uint16_t reply = 0x13;
constexpr std::uint16_t ready = 0x14;
constexpr std::uint16_t disconnect = 0x15;
constexpr std::uint16_t disconnected = 0x16;
constexpr std::size_t message_size = 232;
}  // namespace cm

From peer_of(From from) { return from == From::initiator ? From::target : From::initiator; }

// Over the IPv4 packet, with ones for the fields that routers change.
std::uint32_t invariant_crc(Bytes packet) {
  constexpr std::size_t through_bth = 40;
  Buffer head(8, 0xFF);
  append(head, packet.first(through_bth));
  for (const std::size_t at : {1U, 8U, 10U, 11U, 26U, 27U, 32U}) head[8 + at] = 0xFF;
  return crc32(crc32(0, head), packet.subspan(through_bth));
}

}  // namespace

RoceLink::RoceLink(Stage& stage, const Login& login, std::uint16_t port, Bytes request, Bytes reply)
    : stage_(stage),
      flow_(flow_of(stage, login, roce_port)),
      first_queue_(0x100 + 2 * (stage.connections % 0x40'0000)),
      next_sequence_{(first_queue_ * 0x9E37U) & sequence_mask,
                     (first_queue_ * 0x9E37U + 0x80'0000) & sequence_mask} {
  const std::uint32_t host = be32(flow_.source.address, 0);
  const std::uint32_t target = be32(flow_.destination.address, 0);
  constexpr std::uint64_t mapped_ipv4 = 0xFFFF'0000'0000;
  // Each end names the sequence number that it expects first.
  Buffer asking = big_endian_fields({{4, queue_of(From::initiator)},
                                     {4},
                                     {8, 0x0106'0000U | port},
                                     {16},
                                     {3, queue_of(From::initiator)},
                                     {9},
                                     {3, next_sequence_[1]},
                                     {1},
                                     {2, 0xFFFF},
                                     {1, 0x57},
                                     {5},
                                     {16, mapped_ipv4 | host},
                                     {16, mapped_ipv4 | target},
                                     {52},
                                     {1},
                                     {1, 0x40},
                                     {2, flow_.source.port},
                                     {16, host},
                                     {16, target}});
  append(asking, request);
  manage(From::initiator, cm::request, std::move(asking));
  Buffer answer = big_endian_fields({{4, queue_of(From::target)},
                                     {4, queue_of(From::initiator)},
                                     {4},
                                     {3, queue_of(From::target)},
                                     {5},
                                     {3, next_sequence_[0]},
                                     {13}});
  append(answer, reply);
  manage(From::target, cm::reply, std::move(answer));
  manage(From::initiator, cm::ready,
         big_endian_fields({{4, queue_of(From::initiator)}, {4, queue_of(From::target)}}));
}

void RoceLink::disconnect() {
  const std::uint32_t own = queue_of(From::initiator);
  const std::uint32_t peer = queue_of(From::target);
  manage(From::initiator, cm::disconnect, big_endian_fields({{4, own}, {4, peer}, {3, peer}}));
  manage(From::target, cm::disconnected, big_endian_fields({{4, peer}, {4, own}}));
}

void RoceLink::manage(From from, std::uint16_t attribute, Buffer message) {
  message.resize(cm::message_size);
  emit({.from = from,
        .opcode = ib_opcode::datagram,
        .sequence = (first_queue_ << 4U | (attribute & 0xFU)) & sequence_mask,
        .headers = big_endian_fields(
            {{4, 0x8001'0000}, {4, 1}, {4, 0x0107'0203}, {4}, {8, first_queue_}, {2, attribute}, {6}}),
        .payload = message,
        .queue = 1});
}

std::uint32_t RoceLink::take_sequence(From from, std::uint64_t count) {
  const auto side = static_cast<std::size_t>(from);
  ++messages_[side];
  const std::uint32_t first = next_sequence_[side];
  next_sequence_[side] = (first + static_cast<std::uint32_t>(count)) & sequence_mask;
  return first;
}

void RoceLink::send(From from, Bytes message, bool damaged) {
  const std::uint32_t sequence = take_sequence(from);
  emit({from, ib_opcode::send, sequence, {}, message, damaged ? Fate::damaged : Fate::captured});
  acknowledge(from);
}

void RoceLink::acknowledge(From sender) {
  const auto side = static_cast<std::size_t>(sender);
  emit({peer_of(sender), ib_opcode::acknowledge, (next_sequence_[side] - 1) & sequence_mask,
        big_endian_fields({{1, 0x1F}, {3, messages_[side]}})});
}

void RoceLink::outlast_loss() {
  constexpr int rounds = 34;
  for (int round = 0; round < rounds; ++round) {
    acknowledge(From::initiator);
    acknowledge(From::target);
  }
}

void RoceLink::move(const Request& request, const Piece& piece) {
  const std::uint64_t size = piece.range.size();
  const std::uint32_t sequence = take_sequence(From::target, (size + mtu - 1) / mtu);
  const Buffer place = big_endian_fields(
      {{8, buffer_address + piece.range.begin}, {4, key_of(request, piece.direction)}, {4, size}});
  const Buffer stand_in(piece.fate == Fate::snapped ? size : 0);
  const Bytes payload = piece.fate == Fate::snapped ? Bytes(stand_in) : piece.bytes;
  if (piece.direction == Direction::read) {
    emit({From::target, ib_opcode::write, sequence, place, payload, piece.fate});
    return;
  }
  emit({From::target, ib_opcode::read_request, sequence, place});
  emit({From::initiator, ib_opcode::read_response, sequence,
        big_endian_fields({{1, 0x1F}, {3, messages_[1]}}), payload, piece.fate});
}

void RoceLink::emit(const Packet& packet) {
  if (packet.fate == Fate::lost) return;
  const std::size_t padding = -packet.payload.size() % 4;
  const bool asks_for_ack = packet.opcode == ib_opcode::send;
  Buffer bytes = big_endian_fields({{1, packet.opcode},
                                    {1, padding << 4U},
                                    {2, 0xFFFF},
                                    {4, packet.queue != 0 ? packet.queue : queue_of(peer_of(packet.from))},
                                    {1, asks_for_ack ? 0x80U : 0U},
                                    {3, packet.sequence}});
  append(bytes, packet.headers);
  append(bytes, packet.payload);
  bytes.resize(bytes.size() + padding + 4);

  net::Flow flow = packet.from == From::initiator ? flow_ : flow_.reversed();
  flow.source.port = flow_.source.port;
  flow.destination.port = roce_port;
  Buffer frame = scan::udp_frame(flow, bytes);
  const std::size_t crc_at = frame.size() - 4;
  const std::uint32_t crc = invariant_crc(Bytes(frame).first(crc_at).subspan(scan::ethernet_header_size));
  overwrite(frame, crc_at, little_endian_fields({{4, crc ^ (packet.fate == Fate::damaged ? 1U : 0U)}}));
  const std::size_t cut_off = packet.fate == Fate::snapped ? packet.payload.size() + padding + 4 : 0;
  frame.resize(frame.size() - cut_off);
  stage_.frames.add(stage_.now, LinkType::ethernet, std::move(frame), static_cast<std::uint32_t>(cut_off));
}

}  // namespace t10pi::redact
