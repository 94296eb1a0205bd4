#pragma once

#include <cstdint>

#include "base/bytes.h"

namespace t10pi {

using FrameNumber = std::uint64_t;  // From 1, as in Wireshark; 0 means none.
using Nanoseconds = std::int64_t;   // Since the Unix epoch.

// LINKTYPE_ values, as capture files store them. Any other value may be passed and is reported as unknown.
enum class LinkType : int {
  bsd_loopback = 0,
  ethernet = 1,
  raw_ip = 101,
  openbsd_loopback = 108,
  linux_cooked = 113,
  erf = 197,
  fc2 = 224,
  fc2_with_delimiters = 225,
  raw_ipv4 = 228,
  raw_ipv6 = 229,
  ip_over_infiniband = 242,
  infiniband = 247,
  linux_cooked_v2 = 276,
};

struct Frame {
  FrameNumber number = 0;
  Nanoseconds time = 0;
  LinkType link = LinkType::ethernet;
  Bytes bytes;
  std::uint32_t wire_length = 0;  // Above bytes.size() when the snap length cut the frame.
  std::uint32_t interface = 0;    // From 0.
  std::uint32_t interfaces = 1;   // How many the capture has described so far.
  // Where `bytes` lie in the file, counting on through its parts; 0 unless it is plain pcap or pcapng.
  std::uint64_t stored_at = 0;
};

// When something was seen.
struct Moment {
  FrameNumber frame = 0;
  Nanoseconds time = 0;
  std::int64_t moved = 0;  // By how many places, when interfaces were merged by time.

  // Tells which of two frames came first. Their numbers do not, as they follow the file.
  [[nodiscard]] constexpr std::uint64_t order() const { return frame + static_cast<std::uint64_t>(moved); }
  bool operator==(const Moment&) const = default;
};

// Times come from the capture and may be anything, so this wraps where a plain difference would overflow.
constexpr Nanoseconds elapsed(Moment from, Moment to) {
  return static_cast<Nanoseconds>(static_cast<std::uint64_t>(to.time) -
                                  static_cast<std::uint64_t>(from.time));
}

// Where some bytes lie in the capture.
struct Place {
  FrameNumber frame = 0;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  bool operator==(const Place&) const = default;
};

// Bytes of one frame that remember where they were. The view lasts for the call that passes it.
struct Chunk {
  Bytes bytes;
  Moment seen;
  std::uint32_t frame_offset = 0;
  // With implicit padding, GCC keeps a chunk in memory, and each copy waits for the stores before it.
  std::uint32_t padding = 0;

  [[nodiscard]] std::size_t size() const { return bytes.size(); }
  [[nodiscard]] bool empty() const { return bytes.empty(); }
  [[nodiscard]] Chunk first(std::size_t count) const { return {bytes.first(count), seen, frame_offset}; }
  [[nodiscard]] Chunk after(std::size_t count) const {
    return {bytes.subspan(count), seen, frame_offset + static_cast<std::uint32_t>(count)};
  }
  [[nodiscard]] Place place() const { return {seen.frame, frame_offset, static_cast<std::uint32_t>(size())}; }
};

}  // namespace t10pi
