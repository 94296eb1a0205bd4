#pragma once

#include "support/wire.h"

// What mirror ports, taps and capture tools do to frames. All but the first group take whole frames of
// Ethernet or Linux cooked v2; those that need IP or TCP leave other frames as they are.
namespace t10pi::test {

Packets dropped(Packets packets, std::size_t first, std::size_t count = 1);
Packets dropped_at_random(Packets packets, std::size_t one_in, std::uint64_t seed);
Packets snapped(Packets packets, std::size_t snap_length);
// Every frame again, `delay` frames later.
Packets duplicated(const Packets& packets, std::size_t delay = 0);
// The index of the first packet that holds these bytes. Throws if there is none.
std::size_t index_of(const Packets& packets, View bytes);

// Only the frames of the end that sent the first one, or only those of the other.
Packets one_direction(Packets packets, From from);
// Shuffles each run of TCP data segments that one end sends without a frame from the other between them.
Packets reordered(Packets packets, std::uint64_t seed);
// Cuts TCP segments. Each piece but the first of a segment repeats up to `overlap` bytes.
Packets resegmented(const Packets& packets, const Sizes& sizes, std::size_t overlap = 0);
// Adds to the sequence numbers so that each stream wraps after `bytes`.
Packets with_sequence_wrap(Packets packets, std::uint32_t bytes);
// As a forging tool may leave them.
Packets with_acknowledgements(Packets packets, std::uint32_t number);
Packets with_port(Packets packets, std::uint16_t old_port, std::uint16_t new_port);
// As segmentation offload leaves them: IP length and checksums are 0.
Packets offloaded(Packets packets);
Packets as_ipv6(Packets packets, bool extension_headers = false);

Packets with_vlan(Packets packets, std::uint16_t id = 100, std::uint16_t ether_type = 0x8100);
Packets with_padding_and_fcs(Packets packets);
// Frames that the link type cannot hold are left out.
Packets with_link_type(const Packets& packets, int link_type);

enum class Tunnel : std::uint8_t { gre_ip, gre_ethernet, erspan2, erspan3, vxlan };
Packets tunnelled(const Packets& packets, Tunnel tunnel);

}  // namespace t10pi::test
