#include "net/fragments.h"

#include <algorithm>

#include "base/limits.h"
#include "net/checksum.h"
#include "net/pieces.h"

namespace t10pi::net {
namespace {

constexpr Nanoseconds fragment_lifetime = 1'000'000'000;

std::span<const Chunk> parts_of(const Packet& packet) {
  return packet.parts.empty() ? std::span(&packet.payload, 1) : packet.parts;
}

std::size_t end_of(const Packet& fragment) {
  return fragment.fragment.offset + fragment.payload.size() + fragment.cut;
}

void put_be16(std::vector<std::uint8_t>& bytes, std::size_t offset, std::size_t value) {
  bytes[offset] = static_cast<std::uint8_t>(value >> 8U);
  bytes[offset + 1] = static_cast<std::uint8_t>(value);
}

// A fragment's header, without options, as the whole datagram had it. Too great a length becomes 0.
void restore_header(std::vector<std::uint8_t>& header, std::uint8_t protocol, std::size_t payload_length) {
  const bool is_ipv6 = header.size() == 40;
  const std::size_t length = payload_length + (is_ipv6 ? 0 : header.size());
  put_be16(header, is_ipv6 ? 4 : 2, length <= 0xFFFF ? length : 0);
  if (is_ipv6) {
    header[6] = protocol;
    return;
  }
  header[0] = 0x45;
  put_be16(header, 6, 0);
  put_be16(header, 10, 0);
  put_be16(header, 10, ones_complement_sum(header) ^ 0xFFFFU);
}

}  // namespace

std::optional<Packet> Reassembler::add(const Packet& fragment) {
  Datagram& datagram = datagram_for(fragment);
  const auto [slot, is_new] = datagram.pieces.try_emplace(fragment.fragment.offset);
  if (!is_new) return std::nullopt;
  for (const Chunk& part : parts_of(fragment)) slot->second.parts.emplace_back(part);
  slot->second.end = end_of(fragment);
  if (fragment.fragment.is_last) datagram.length = end_of(fragment);
  if (!is_whole(datagram)) return std::nullopt;

  datagram.is_done = true;
  Packet packet = assemble(datagram, fragment.payload.seen, fragment.tap);
  if (packet.vlan == 0) packet.vlan = fragment.vlan;
  return packet;
}

void Reassembler::finish() {
  while (!recent_.empty()) give_up(recent_.begin());
}

// Whether the fragment is neither a copy of one of the datagram's, nor fits between them.
bool Reassembler::conflicts(const Datagram& datagram, const Packet& fragment) {
  const Range range{fragment.fragment.offset, end_of(fragment)};
  if (const auto same = datagram.pieces.find(range.begin); same != datagram.pieces.end()) {
    const auto is_equal = [](const StoredChunk& kept, const Chunk& part) {
      return std::ranges::equal(kept.view().bytes, part.bytes);
    };
    return same->second.end != range.end ||
           !std::ranges::equal(same->second.parts, parts_of(fragment), is_equal);
  }
  if (datagram.length && (fragment.fragment.is_last || range.end > *datagram.length)) return true;
  return datagram.is_done || std::ranges::any_of(datagram.pieces, [&](const auto& entry) {
           const bool lies_beyond = fragment.fragment.is_last && entry.second.end > range.end;
           return lies_beyond || !range.overlap({entry.first, entry.second.end}).empty();
         });
}

bool Reassembler::is_whole(const Datagram& datagram) {
  std::size_t reached = 0;
  for (const auto& [offset, piece] : datagram.pieces) {
    if (offset != reached) return false;
    reached = piece.end;
  }
  return datagram.length == reached;
}

Reassembler::Datagram& Reassembler::datagram_for(const Packet& fragment) {
  const Moment now = fragment.payload.seen;
  ++arrivals_;
  while (!recent_.empty() && (arrivals_ - recent_.front().arrival >= limits::recent_fragments ||
                              elapsed(recent_.front().first_seen, now) > fragment_lifetime)) {
    give_up(recent_.begin());
  }
  const auto found = std::find_if(recent_.rbegin(), recent_.rend(), [&](const Datagram& each) {
    return each.first_heard.datagram == fragment.fragment.datagram &&
           each.first_heard.protocol == fragment.fragment.protocol && each.addresses == fragment.flow;
  });
  if (found != recent_.rend()) {
    if (!conflicts(*found, fragment)) return *found;
    give_up(std::prev(found.base()));
  }
  const Bytes header = fragment.network_headers.first(fragment.flow.source.ipv6 ? 40 : 20);
  return recent_.emplace_back(
      Datagram{fragment.flow, fragment.fragment, now, arrivals_, {header.begin(), header.end()}});
}

void Reassembler::give_up(Datagrams::iterator datagram) {
  if (!datagram->is_done) {
    // Its first fragment tells what it is. Without that, UDP is far more often DNS or the like than a tunnel.
    constexpr auto carriers = std::to_array<std::uint8_t>({4, 6, 41, 47, 50, 51, 137});
    bool may_hide = std::ranges::count(carriers, datagram->first_heard.protocol) != 0;
    if (const auto first = datagram->pieces.find(0); first != datagram->pieces.end()) {
      std::vector<std::uint8_t> start = datagram->ip_header;
      restore_header(start, datagram->first_heard.protocol, 0x10000);
      for (const StoredChunk& part : first->second.parts) {
        const Bytes bytes = part.view().bytes;
        start.insert(start.end(), bytes.begin(), bytes.end());
      }
      const Frame frame{.link = LinkType::raw_ip, .bytes = start, .wire_length = 0xFFFF};
      may_hide = decode(frame).content != Content::other;
    }
    if (may_hide) on_loss_(datagram->first_seen, datagram->pieces.size());
  }
  recent_.erase(datagram);
}

Packet Reassembler::assemble(const Datagram& datagram, Moment seen, std::uint32_t tap) {
  bytes_ = datagram.ip_header;
  restore_header(bytes_, datagram.first_heard.protocol, *datagram.length);
  const std::size_t header_size = bytes_.size();
  parts_.clear();
  for (const auto& [offset, piece] : datagram.pieces) {
    if (offset != bytes_.size() - header_size) break;  // The snap length cut the one before.
    for (const StoredChunk& part : piece.parts) {
      const Chunk& chunk = parts_.emplace_back(part.view());
      bytes_.insert(bytes_.end(), chunk.bytes.begin(), chunk.bytes.end());
    }
  }
  frame_ = {.number = seen.frame,
            .time = seen.time,
            .link = LinkType::raw_ip,
            .bytes = bytes_,
            .wire_length = static_cast<std::uint32_t>(header_size + *datagram.length),
            .interface = tap};
  Packet packet = decode(frame_, seen.moved);

  const std::size_t start =
      packet.payload.frame_offset - std::min<std::size_t>(packet.payload.frame_offset, header_size);
  parts_ = pieces_within(parts_, {start, start + packet.payload.size()});
  packet.parts = parts_;
  return packet;
}

}  // namespace t10pi::net
