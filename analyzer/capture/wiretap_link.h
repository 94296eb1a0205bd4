#pragma once

#include <wiretap/pcap-encap.h>
#include <wiretap/wtap.h>

#include <map>
#include <optional>

#include "capture/record.h"

// From libwiretap's encapsulations to link types. Inline, so that the plugin can use it without libpcap.
namespace t10pi::capture {

inline constexpr LinkType unknown_link{0xFFFF};

inline LinkType link_of(int encapsulation) {
  if (encapsulation == WTAP_ENCAP_ETHERNET) return LinkType::ethernet;  // Spares most frames the search.
  // The library exports only the opposite mapping.
  static const std::map<int, LinkType> links = [] {
    std::map<int, LinkType> result{{WTAP_ENCAP_NETTL_ETHERNET, LinkType::ethernet},
                                   {WTAP_ENCAP_NETTL_RAW_IP, LinkType::raw_ip}};
    for (std::uint16_t stored = 512; stored-- > 0;) {
      result.emplace(wtap_pcap_encap_to_wtap_encap(stored), to_link_type(stored));
    }
    result.erase(WTAP_ENCAP_UNKNOWN);
    return result;
  }();
  const auto found = links.find(encapsulation);
  return found == links.end() ? unknown_link : found->second;
}

// Nothing for a record that describes the capture.
inline std::optional<LinkType> link_of(const wtap_packet_header& packet) {
  switch (packet.pkt_encap) {
    case WTAP_ENCAP_NETMON_HEADER:
    case WTAP_ENCAP_NETMON_NET_FILTER:
    case WTAP_ENCAP_NETMON_NETWORK_INFO_EX: return std::nullopt;
    case WTAP_ENCAP_ERF: break;
    default: return link_of(packet.pkt_encap);
  }
  switch (packet.pseudo_header.erf.phdr.type & 0x7FU) {
    case 2:  // Four kinds of Ethernet record.
    case 11:
    case 16:
    case 20: return LinkType::ethernet;
    case 21: return LinkType::infiniband;
    case 22:  // IPv4 and IPv6.
    case 23: return LinkType::raw_ip;
    case 27:  // Metadata and padding.
    case 48: return std::nullopt;
    default: return unknown_link;  // The library has taken the ERF header off.
  }
}

}  // namespace t10pi::capture
