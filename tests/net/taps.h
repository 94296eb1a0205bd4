#pragma once

#include "support/recording.h"

// What taps, packet brokers and capture tools with several interfaces do to whole Ethernet frames.
namespace t10pi::test {

struct TappedPacket {
  Packet packet;
  std::uint32_t interface = 0;
};
using Tapped = std::vector<TappedPacket>;

// Frames from the sender of the first come on interface `first`, and the others on the next.
Tapped by_direction(const Packets& packets, std::uint32_t first = 0);
Tapped on_interface(const Packets& packets, std::uint32_t interface);
// Both, in the order of their times.
Tapped merged(Tapped first, const Tapped& second);
// As dumpcap writes them: for each span of time, one interface's frames after another's.
Tapped in_batches(Tapped frames, std::int64_t span, std::uint64_t seed = 0);
// One frame every `step` nanoseconds.
Packets paced(Packets packets, std::int64_t step);
Recording analyse(const Tapped& frames);

enum class Wrapper : std::uint8_t {
  mpls_ip,  // Leaves frames that are not IP as they are.
  mpls_ethernet,
  mpls_control_word,
  e_tag,
  cisco_metadata,
  arista_64,
  arista_48,
  backbone,
  erf,
  erf_extended,
};
Packets wrapped(Packets packets, Wrapper wrapper);
// FCoE becomes native FC from a Cisco MDS port; other frames are left out.
Packets as_mds(const Packets& packets);

// An FCS, and so many bytes of time stamps.
Packets with_trailer(Packets packets, std::size_t stamp_size);
// The FC CRC of what the sender of the first frame sends is FFFFFFFFh.
Packets with_fc_crc_offload(Packets packets);
// Cuts frames without a trace in their length, as a packet broker does.
Packets sliced(Packets packets, std::size_t size);
// ERSPAN III that cuts frames, says so, and ends each with an FCS.
Packets truncated_by_erspan(const Packets& packets, std::size_t size);
// Splits IPv4 or IPv6 packets so that no fragment has more than `most` bytes of payload.
Packets fragmented(const Packets& packets, std::size_t most, bool last_first = false);

}  // namespace t10pi::test
