#include "support/frames/rewrite.h"

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>

#include "support/frames/dissect.h"
#include "support/frames/headers.h"

namespace t10pi::test {
namespace {

void unfill_checksum(Buffer& bytes, const Dissection& parts) { put_be(bytes, parts.tcp + 16, 2, 0); }

void for_each_tcp(Packets& packets, const std::function<void(Buffer&, const Dissection&)>& change) {
  for (Packet& packet : packets) {
    const Dissection parts(packet);
    if (parts.tcp == 0) continue;
    change(packet.bytes, parts);
    unfill_checksum(packet.bytes, Dissection(packet));
  }
}

void put_ip_length(Buffer& bytes, const Dissection& parts) {
  if (parts.ether_type == ether_ipv4) {
    put_be(bytes, parts.network + 2, 2, bytes.size() - parts.network);
  } else {
    put_be(bytes, parts.network + 4, 2, bytes.size() - parts.tcp);
  }
}

Packet part_of_segment(const Packet& packet, const Dissection& parts, std::size_t begin, std::size_t end) {
  const View bytes = packet.bytes;
  Packet part{packet.link, packet.time,
              join({bytes.first(parts.payload), bytes.subspan(parts.payload + begin, end - begin)})};
  put_ip_length(part.bytes, parts);
  unfill_checksum(part.bytes, parts);
  put_be(part.bytes, parts.tcp + 4, 4, get_be(bytes, parts.tcp + 4, 4) + begin);
  if (end != parts.payload_size) part.bytes[parts.tcp + 13] &= 0xF6U;  // FIN and PSH go with the last.
  return part;
}

Buffer reversed_flow(View flow) {
  const std::size_t size = (flow.size() - 4) / 2;
  return join({flow.subspan(size, size), flow.first(size), flow.last(2), flow.last(4).first(2)});
}

std::optional<Buffer> link_header(int link_type, std::uint16_t ether_type) {
  const bool ipv4 = ether_type == ether_ipv4;
  const Buffer address{2, 0, 0, 0, 0, 1, 0, 0};
  switch (link_type) {
    case link::ethernet: return ethernet_header({1, 2}, ether_type);
    case link::linux_cooked: return join({Buffer{0, 0, 0, 1, 0, 6}, address, be(2, ether_type)});
    case link::linux_cooked_v2:
      return join({be(2, ether_type), Buffer{0, 0, 0, 0, 0, 2, 0, 1, 0, 6}, address});
    default: break;
  }
  if (!ipv4 && ether_type != ether_ipv6) return std::nullopt;
  if (link_type == link::bsd_loopback) return le32(ipv4 ? 2 : 30);
  if (link_type == link::openbsd_loopback) return be(4, ipv4 ? 2 : 24);
  return Buffer{};
}

Buffer tunnel_payload(const Packet& packet, Tunnel tunnel, std::size_t sequence) {
  const Dissection parts(packet);
  switch (tunnel) {
    case Tunnel::gre_ip: return join({be(4, parts.ether_type), slice(packet.bytes, parts.network)});
    case Tunnel::gre_ethernet: return join({be(4, 0x20006558), be(4, 42), packet.bytes});  // With a key.
    case Tunnel::erspan2:
      return join({be(4, 0x100088BE), be(4, sequence), be(4, 0x10000001), Buffer(4), packet.bytes});
    case Tunnel::erspan3:  // With the optional platform header.
      return join({be(4, 0x100022EB), be(4, sequence), be(4, 0x20000001), be(8, 1), Buffer(8), packet.bytes});
    case Tunnel::vxlan: break;
  }
  return join({be(2, 50000), be(2, 4789), be(2, packet.bytes.size() + 16), Buffer(2),
               be(8, 0x0800000000002A00), packet.bytes});
}

}  // namespace

Packets dropped(Packets packets, std::size_t first, std::size_t count) {
  const auto at = [&](std::size_t i) { return packets.begin() + static_cast<std::ptrdiff_t>(i); };
  packets.erase(at(first), at(first + std::min(count, packets.size() - first)));
  return packets;
}

Packets dropped_at_random(Packets packets, std::size_t one_in, std::uint64_t seed) {
  Random random(seed);
  std::erase_if(packets, [&](const Packet&) { return random.one_in(one_in); });
  return packets;
}

Packets snapped(Packets packets, std::size_t snap_length) {
  for (Packet& packet : packets) {
    if (packet.bytes.size() <= snap_length) continue;
    packet.snapped += packet.bytes.size() - snap_length;
    packet.bytes.resize(snap_length);
  }
  return packets;
}

Packets duplicated(const Packets& packets, std::size_t delay) {
  Packets both;
  for (std::size_t i = 0; i < packets.size() + delay; ++i) {
    if (i < packets.size()) both.push_back(packets[i]);
    if (i < delay) continue;
    both.push_back(packets[i - delay]);
    both.back().time = packets[std::min(i, packets.size() - 1)].time + 1;
  }
  return both;
}

std::size_t index_of(const Packets& packets, View bytes) {
  for (std::size_t i = 0; i < packets.size(); ++i) {
    if (!std::ranges::search(packets[i].bytes, bytes).empty()) return i;
  }
  throw std::runtime_error("no packet holds these bytes");
}

Packets one_direction(Packets packets, From from) {
  const auto sender = [](const Packet& packet) { return get_be(packet.bytes, 6, 6); };
  const std::uint64_t initiator = sender(packets.front());
  std::erase_if(packets, [&](const Packet& packet) {
    return (sender(packet) == initiator) != (from == From::initiator);
  });
  return packets;
}

Packets reordered(Packets packets, std::uint64_t seed) {
  Random random(seed);
  std::size_t run_begin = 0;
  Buffer run_flow;
  for (std::size_t i = 0; i < packets.size(); ++i) {
    const Dissection parts(packets[i]);
    if (parts.payload_size == 0 || parts.flow != run_flow) run_begin = i;
    run_flow = parts.payload_size == 0 ? Buffer{} : parts.flow;
    std::swap(packets[i].bytes, packets[random.between(run_begin, i)].bytes);
  }
  return packets;
}

Packets resegmented(const Packets& packets, const Sizes& sizes, std::size_t overlap) {
  Packets pieces;
  for (const Packet& packet : packets) {
    const Dissection parts(packet);
    if (parts.payload_size == 0) pieces.push_back(packet);
    for (std::size_t begin = 0; begin < parts.payload_size;) {
      const std::size_t end = std::min(begin + sizes(), parts.payload_size);
      pieces.push_back(part_of_segment(packet, parts, begin - std::min(begin, overlap), end));
      begin = end;
    }
  }
  return pieces;
}

Packets with_sequence_wrap(Packets packets, std::uint32_t bytes) {
  std::map<Buffer, std::uint64_t> shifts;
  for_each_tcp(packets, [&](Buffer& frame, const Dissection& parts) {
    shifts.try_emplace(parts.flow, 0 - get_be(frame, parts.tcp + 4, 4) - bytes);
  });
  for_each_tcp(packets, [&](Buffer& frame, const Dissection& parts) {
    put_be(frame, parts.tcp + 4, 4, get_be(frame, parts.tcp + 4, 4) + shifts[parts.flow]);
    put_be(frame, parts.tcp + 8, 4, get_be(frame, parts.tcp + 8, 4) + shifts[reversed_flow(parts.flow)]);
  });
  return packets;
}

Packets with_port(Packets packets, std::uint16_t old_port, std::uint16_t new_port) {
  for_each_tcp(packets, [&](Buffer& frame, const Dissection& parts) {
    for (const std::size_t at : {parts.tcp, parts.tcp + 2}) {
      if (get_be(frame, at, 2) == old_port) put_be(frame, at, 2, new_port);
    }
  });
  return packets;
}

Packets with_acknowledgements(Packets packets, std::uint32_t number) {
  for_each_tcp(packets,
               [=](Buffer& frame, const Dissection& parts) { put_be(frame, parts.tcp + 8, 4, number); });
  return packets;
}

Packets offloaded(Packets packets) {
  for_each_tcp(packets, [](Buffer& frame, const Dissection& parts) {
    const bool ipv4 = parts.ether_type == ether_ipv4;
    if (parts.payload_size != 0) put_be(frame, parts.network + (ipv4 ? 2 : 4), 2, 0);
    if (ipv4) put_be(frame, parts.network + 10, 2, 0);
  });
  return packets;
}

Packets as_ipv6(Packets packets, bool extension_headers) {
  // Hop-by-hop options of 8 bytes, a routing header of 24 and destination options of 16.
  const Buffer extensions = extension_headers ? join({Buffer{43, 0, 1, 4}, Buffer(4), Buffer{60, 2, 4, 0},
                                                      Buffer(20), Buffer{ip_tcp, 1, 1, 12}, Buffer(12)})
                                              : Buffer{};
  for_each_tcp(packets, [&](Buffer& frame, const Dissection& parts) {
    if (parts.ether_type != ether_ipv4) return;
    const Route route{static_cast<std::uint32_t>(get_be(parts.flow, 1, 3)),
                      static_cast<std::uint32_t>(get_be(parts.flow, 5, 3))};
    const Buffer rest =
        join({extensions, slice(frame, parts.tcp, parts.payload + parts.payload_size - parts.tcp)});
    frame = join({ethernet_header(route, ether_ipv6),
                  ipv6_header(route, extension_headers ? 0 : ip_tcp, rest.size()), rest});
  });
  return packets;
}

Packets with_vlan(Packets packets, std::uint16_t id, std::uint16_t ether_type) {
  for (Packet& packet : packets) {
    packet.bytes = join({slice(packet.bytes, 0, 12), be(2, ether_type), be(2, id), slice(packet.bytes, 12)});
  }
  return packets;
}

Packets with_padding_and_fcs(Packets packets) {
  for (Packet& packet : packets) {
    packet.bytes.resize(std::max<std::size_t>(packet.bytes.size(), 60));
    append(packet.bytes, le32(crc32(packet.bytes)));
  }
  return packets;
}

Packets with_link_type(const Packets& packets, int link_type) {
  Packets changed;
  for (const Packet& packet : packets) {
    const Dissection parts(packet);
    if (packet.link == link_type) {
      changed.push_back(packet);
    } else if (const auto header = link_header(link_type, parts.ether_type)) {
      changed.push_back({link_type, packet.time, join({*header, slice(packet.bytes, parts.network)})});
    }
  }
  return changed;
}

Packets tunnelled(const Packets& packets, Tunnel tunnel) {
  constexpr Route mirror{0xFE0001, 0xFE0002};
  Packets outer = with_link_type(packets, link::ethernet);
  std::size_t sequence = 0;
  for (Packet& packet : outer) {
    const Buffer payload = tunnel_payload(packet, tunnel, sequence++);
    packet.bytes = join({ethernet_header(mirror, ether_ipv4),
                         ipv4_header(mirror, tunnel == Tunnel::vxlan ? 17 : 47, payload.size()), payload});
  }
  return outer;
}

}  // namespace t10pi::test
