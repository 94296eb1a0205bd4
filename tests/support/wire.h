#pragma once

#include <utility>

#include "support/crc.h"

namespace t10pi::test {

// LINKTYPE_ values.
namespace link {
inline constexpr int bsd_loopback = 0;
inline constexpr int ethernet = 1;
inline constexpr int raw_ip = 101;
inline constexpr int openbsd_loopback = 108;
inline constexpr int linux_cooked = 113;
inline constexpr int fc2 = 224;
inline constexpr int fc2_with_delimiters = 225;
inline constexpr int raw_ipv4 = 228;
inline constexpr int raw_ipv6 = 229;
inline constexpr int linux_cooked_v2 = 276;
}  // namespace link

struct Packet {
  int link = link::ethernet;
  std::int64_t time = 0;  // Nanoseconds since the Unix epoch.
  Buffer bytes;
  std::size_t snapped = 0;  // Bytes that were on the wire after these.
};
using Packets = std::vector<Packet>;

enum class From : std::uint8_t { initiator, target };

// The capture point. It stamps each frame, and keeps it in `packets` or else hands it to the callback.
class Wire {
 public:
  Wire() = default;
  explicit Wire(std::function<void(const Packet&)> callback) : callback_(std::move(callback)) {}

  void emit(int link_type, Buffer bytes) {
    now += 5000;
    Packet packet{link_type, now, std::move(bytes)};
    callback_ ? callback_(packet) : packets.push_back(std::move(packet));
  }

  Packets packets;
  std::int64_t now = 1'700'000'000'000'000'000;
  Crcs crcs;

 private:
  std::function<void(const Packet&)> callback_;
};

}  // namespace t10pi::test
