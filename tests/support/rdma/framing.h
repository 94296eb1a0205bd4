#pragma once

#include <string_view>

#include "support/frames/headers.h"
#include "support/wire.h"

namespace t10pi::test {

enum class Carrier : std::uint8_t {
  roce_v2,
  roce_v2_ipv6,
  roce_v1,
  infiniband,         // Link type 247.
  infiniband_global,  // With a GRH.
  infiniband_erf,     // As ibdump writes it.
  iwarp,              // With MPA CRCs.
  iwarp_without_crc,
  iwarp_with_markers,
};
std::string_view name(Carrier carrier);
constexpr bool is_iwarp(Carrier carrier) { return carrier >= Carrier::iwarp; }

// The frame around a packet of InfiniBand's transport, which runs from the BTH to the padding.
Packet ib_frame(Carrier carrier, Route route, std::uint16_t source_port, View packet, const Crcs& crcs = {});

// Where the BTH lies in a frame of RoCE v2 over IPv4.
inline constexpr std::size_t roce_bth_at = 42;

// These take frames of RoCE v2 over IPv4, and leave the ICRCs right.
Packets reframed(const Packets& packets, Carrier carrier);
// Adds to every PSN, in the connection manager's messages too.
Packets with_psns_moved(const Packets& packets, std::uint32_t by);
Packets without_acknowledgements(Packets packets);

}  // namespace t10pi::test
