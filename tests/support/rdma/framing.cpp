#include "support/rdma/framing.h"

#include <algorithm>
#include <array>

namespace t10pi::test {
namespace {

constexpr int erf_link = 197;
constexpr int infiniband_link = 247;

// The ICRC covers `masked` in place of the headers, and the packet with a byte of its BTH all ones.
Buffer with_icrc(View headers, View masked, View packet, const Crcs& crcs) {
  Buffer covered = join({masked, packet});
  covered[masked.size() + 4] = 0xFF;
  return join({headers, packet, le32(crcs.frame(covered))});
}

Buffer mask_route(Buffer header) {
  if (header[0] == 0x45) {
    header[1] = header[8] = header[10] = header[11] = 0xFF;
  } else {
    put_be(header, 0, 4, 0x6FFFFFFF);
    header[7] = 0xFF;
  }
  return join({Buffer(8, 0xFF), header});
}

Buffer vcrc(View bytes) {
  unsigned crc = 0xFFFF;
  for (std::size_t position = 0; position < 8 * bytes.size(); ++position) {
    const unsigned next = unsigned{bytes[position / 8]} >> (position % 8) & 1U;
    crc = crc >> 1U ^ ((crc & 1U) != next ? 0xD008U : 0U);
  }
  return slice(le32(~crc), 0, 2);
}

Buffer native_frame(bool is_global, Route route, View packet, const Crcs& crcs) {
  const Buffer global = is_global ? ipv6_header(route, 0x1B, packet.size() + 4) : Buffer{};
  const Buffer local = join({be(2, is_global ? 3 : 2), be(2, route.destination),
                             be(2, (12 + global.size() + packet.size()) / 4), be(2, route.source)});
  const Buffer masked = is_global ? mask_route(global) : join({Buffer{0xF0}, slice(local, 1)});
  const Buffer frame = with_icrc(join({local, global}), masked, packet, crcs);
  return join({frame, vcrc(frame)});
}

Packets rebuilt(const Packets& packets, Carrier carrier, const std::function<void(Buffer&)>& change) {
  Packets result;
  for (const Packet& each : packets) {
    const View bytes = each.bytes;
    Buffer packet = slice(bytes, roce_bth_at, get_be(bytes, 38, 2) - 12);
    change(packet);
    result.push_back(
        ib_frame(carrier, {bytes[29], bytes[33]}, static_cast<std::uint16_t>(get_be(bytes, 34, 2)), packet));
    result.back().time = each.time;
  }
  return result;
}

}  // namespace

std::string_view name(Carrier carrier) {
  constexpr std::array names{"RoCE v2",    "RoCE v2 on IPv6",     "RoCE v1",
                             "InfiniBand", "InfiniBand with GRH", "InfiniBand in ERF",
                             "iWARP",      "iWARP without CRC",   "iWARP with markers"};
  return names.at(static_cast<std::size_t>(carrier));
}

Packet ib_frame(Carrier carrier, Route route, std::uint16_t source_port, View packet, const Crcs& crcs) {
  if (carrier == Carrier::roce_v1) {
    const Buffer global = ipv6_header(route, 0x1B, packet.size() + 4);
    return {.bytes =
                with_icrc(join({ethernet_header(route, 0x8915), global}), mask_route(global), packet, crcs)};
  }
  if (carrier == Carrier::roce_v2 || carrier == Carrier::roce_v2_ipv6) {
    const bool ipv6 = carrier == Carrier::roce_v2_ipv6;
    const std::size_t size = packet.size() + 12;
    const Buffer ip = ipv6 ? ipv6_header(route, 17, size) : ipv4_header(route, 17, size);
    const Buffer udp = join({be(2, source_port), be(2, 4791), be(2, size)});
    return {.bytes =
                with_icrc(join({ethernet_header(route, ipv6 ? ether_ipv6 : ether_ipv4), ip, udp, be(2, 0)}),
                          join({mask_route(ip), udp, be(2, 0xFFFF)}), packet, crcs)};
  }
  const Buffer frame = native_frame(carrier == Carrier::infiniband_global, route, packet, crcs);
  if (carrier != Carrier::infiniband_erf) return {.link = infiniband_link, .bytes = frame};
  return {.link = erf_link,
          .bytes = join({Buffer(8), Buffer{21, 4}, be(2, 16 + frame.size()), be(4, frame.size()), frame})};
}

Packets reframed(const Packets& packets, Carrier carrier) {
  return rebuilt(packets, carrier, [](Buffer& /*packet*/) {});
}

Packets with_psns_moved(const Packets& packets, std::uint32_t by) {
  return rebuilt(packets, Carrier::roce_v2, [by](Buffer& packet) {
    const auto move = [&](std::size_t at) {
      put_be(packet, at, 3, (get_be(packet, at, 3) + by) & 0xFFFFFFU);
    };
    move(9);
    if (packet[0] == 0x64 && packet[37] == 0x10) move(44 + 44);
    if (packet[0] == 0x64 && packet[37] == 0x13) move(44 + 20);
  });
}

Packets without_acknowledgements(Packets packets) {
  std::erase_if(packets, [](const Packet& packet) { return packet.bytes[roce_bth_at] == 0x11; });
  return packets;
}

}  // namespace t10pi::test
