#include "net/taps.h"

#include <algorithm>
#include <tuple>

#include "support/frames/dissect.h"
#include "support/frames/headers.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

std::uint64_t sender_of(const Packet& packet) { return get_be(packet.bytes, 6, 6); }
std::uint64_t ether_type_of(const Packet& packet) { return get_be(packet.bytes, 12, 2); }

Buffer erf_record(const Packet& packet, bool extended) {
  const Buffer extension = extended ? join({Buffer{0x91}, Buffer(7), Buffer{0x10}, Buffer(7)}) : Buffer{};
  Buffer rest = join({extension, Buffer(2), packet.bytes});
  rest.resize((rest.size() + 7) / 8 * 8, 0xEE);
  return join({Buffer(8), be(1, extended ? 0x82 : 0x02), Buffer{0x04}, be(2, 16 + rest.size()), Buffer(2),
               be(2, packet.bytes.size()), rest});
}

Buffer wrap(const Packet& packet, Wrapper wrapper) {
  const Buffer addresses = slice(packet.bytes, 0, 12);
  const Buffer typed = slice(packet.bytes, 12);
  const Buffer labels = join({be(2, 0x8847), be(4, 0x00064040), be(4, 0x000C8140)});
  switch (wrapper) {
    case Wrapper::mpls_ip:
      if (ether_type_of(packet) != ether_ipv4 && ether_type_of(packet) != ether_ipv6) return packet.bytes;
      return join({addresses, labels, slice(packet.bytes, 14)});
    case Wrapper::mpls_ethernet: return join({addresses, labels, packet.bytes});
    case Wrapper::mpls_control_word: return join({addresses, labels, Buffer(4), packet.bytes});
    case Wrapper::e_tag: return join({addresses, be(2, 0x893F), be(6, 0x50000), typed});
    case Wrapper::cisco_metadata: return join({addresses, be(2, 0x8909), be(6, 0x010100010007), typed});
    case Wrapper::arista_64: return join({addresses, be(6, 0xD28B00010010), Buffer(8, 0x68), typed});
    case Wrapper::arista_48: return join({addresses, be(6, 0xD28B00010120), Buffer(6, 0x68), typed});
    case Wrapper::backbone: return join({addresses, be(2, 0x88E7), be(4, 77), packet.bytes});
    case Wrapper::erf: return erf_record(packet, false);
    case Wrapper::erf_extended: return erf_record(packet, true);
  }
  return {};
}

// Any bytes will do for an FCS that nobody checks, and the bitwise CRC is slow.
Buffer some_fcs(const Buffer& frame) { return random_bytes(4, frame.size() + frame.back()); }

Buffer fragment_of(const Packet& packet, std::size_t number, std::size_t offset, View part, bool is_last) {
  const bool ipv6 = ether_type_of(packet) == ether_ipv6;
  Buffer headers = slice(packet.bytes, 0, ipv6 ? 54 : 34);
  if (ipv6) {
    append(headers, join({Buffer{headers[20], 0}, be(2, offset | (is_last ? 0 : 1)), be(4, number)}));
    headers[20] = 44;
    put_be(headers, 18, 2, 8 + part.size());
  } else {
    put_be(headers, 16, 2, 20 + part.size());
    put_be(headers, 18, 2, number);
    put_be(headers, 20, 2, offset / 8 | (is_last ? 0 : 0x2000));
  }
  return join({headers, part});
}

}  // namespace

Tapped by_direction(const Packets& packets, std::uint32_t first) {
  Tapped frames;
  for (const Packet& packet : packets)
    frames.push_back({packet, first + (sender_of(packet) == sender_of(packets[0]) ? 0U : 1U)});
  return frames;
}

Tapped on_interface(const Packets& packets, std::uint32_t interface) {
  Tapped frames;
  for (const Packet& packet : packets) frames.push_back({packet, interface});
  return frames;
}

Tapped merged(Tapped first, const Tapped& second) {
  first.insert(first.end(), second.begin(), second.end());
  std::ranges::stable_sort(first, {}, [](const TappedPacket& each) { return each.packet.time; });
  return first;
}

Tapped in_batches(Tapped frames, std::int64_t span, std::uint64_t seed) {
  std::ranges::stable_sort(frames, {}, [&](const TappedPacket& each) {
    const auto batch = static_cast<std::uint64_t>(each.packet.time / span);
    return std::tuple{batch, each.interface ^ (seed == 0 ? 0 : Random(seed + batch).below(2))};
  });
  return frames;
}

Packets paced(Packets packets, std::int64_t step) {
  for (std::int64_t time = 1'700'000'000'000'000'000; Packet & packet : packets) packet.time = time += step;
  return packets;
}

Recording analyse(const Tapped& frames) {
  std::uint32_t interfaces = 1;
  for (const TappedPacket& each : frames) interfaces = std::max(interfaces, each.interface + 1);
  Recording recording;
  engine::Engine engine({}, recording);
  for (FrameNumber number = 0; const TappedPacket& each : frames) {
    Frame frame = as_frame(each.packet, ++number);
    frame.interface = each.interface;
    frame.interfaces = interfaces;
    engine.feed(frame);
  }
  engine.finish();
  recording.totals = engine.totals();
  return recording;
}

Packets wrapped(Packets packets, Wrapper wrapper) {
  for (Packet& packet : packets) {
    packet.bytes = wrap(packet, wrapper);
    if (wrapper == Wrapper::erf || wrapper == Wrapper::erf_extended) packet.link = 197;
  }
  return packets;
}

Packets as_mds(const Packets& packets) {
  Packets changed;
  for (const Packet& packet : packets) {
    const Dissection parts(packet);
    if (parts.ether_type != ether_fcoe) continue;
    const std::size_t start = parts.network + 14;
    const View bytes = packet.bytes;
    const View frame = bytes.subspan(start, bytes.size() - start - 8);
    const View trailer = bytes.last(8);
    const std::uint8_t eof = trailer[4] == 0x50 ? 4 : 3;
    changed.push_back({packet.link, packet.time,
                       join({bytes.first(12), be(2, 0xFCFC), be(2, bytes[start - 1] == 0x2E ? 6 : 7),
                             be(2, frame.size() + 6), Buffer(9), be(2, 10), Buffer(1), frame, Buffer{eof, 0},
                             trailer.first(4)})});
  }
  return changed;
}

Packets with_trailer(Packets packets, std::size_t stamp_size) {
  for (std::uint64_t seed = 0; Packet & packet : packets) {
    packet.bytes.resize(std::max<std::size_t>(packet.bytes.size(), 60));
    append(packet.bytes, join({some_fcs(packet.bytes), random_bytes(stamp_size, ++seed)}));
  }
  return packets;
}

Packets with_fc_crc_offload(Packets packets) {
  const std::uint64_t host = sender_of(packets.at(0));
  for (Packet& packet : packets) {
    if (Dissection(packet).ether_type == ether_fcoe && sender_of(packet) == host) {
      put_be(packet.bytes, packet.bytes.size() - 8, 4, 0xFFFFFFFF);
    }
  }
  return packets;
}

Packets sliced(Packets packets, std::size_t size) {
  for (Packet& packet : packets) packet.bytes.resize(std::min(packet.bytes.size(), size));
  return packets;
}

Packets truncated_by_erspan(const Packets& packets, std::size_t size) {
  Packets inner = sliced(packets, size);
  for (Packet& packet : inner) append(packet.bytes, some_fcs(packet.bytes));
  Packets outer = tunnelled(inner, Tunnel::erspan3);
  for (std::size_t i = 0; i < outer.size(); ++i) {
    if (packets[i].bytes.size() > size) outer[i].bytes[14 + 20 + 8 + 2] |= 0x04U;
  }
  return outer;
}

Packets fragmented(const Packets& packets, std::size_t most, bool last_first) {
  Packets result;
  // Fragments inside fragments have other numbers.
  for (std::size_t number = 16 * most; const Packet& packet : packets) {
    const bool is_ip = ether_type_of(packet) == ether_ipv4 || ether_type_of(packet) == ether_ipv6;
    const View payload =
        is_ip ? View(packet.bytes).subspan(ether_type_of(packet) == ether_ipv6 ? 54 : 34) : View{};
    if (payload.size() <= most) {
      result.push_back(packet);
      continue;
    }
    ++number;
    const auto first = static_cast<std::ptrdiff_t>(result.size());
    for (std::size_t offset = 0; offset < payload.size(); offset += most) {
      const View part = payload.subspan(offset, std::min(most, payload.size() - offset));
      result.push_back({packet.link, packet.time,
                        fragment_of(packet, number, offset, part, offset + most >= payload.size())});
    }
    if (last_first) std::reverse(result.begin() + first, result.end());
  }
  return result;
}

}  // namespace t10pi::test
