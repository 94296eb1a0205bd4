#include "transport/nvmeof/tls.h"

#include <algorithm>
#include <string_view>

namespace t10pi::transport::nvmeof {
namespace {

constexpr std::size_t tls_header_size = 5;
constexpr std::uint8_t tls_handshake = 22;

bool begins_tls_record(Bytes bytes) {
  constexpr std::size_t longest_record = 16384 + 2048;
  return bytes.size() >= tls_header_size && bytes[0] >= 20 && bytes[0] <= 23 && bytes[1] == 3 &&
         bytes[2] <= 4 && be16(bytes, 3) != 0 && be16(bytes, 3) <= longest_record;
}

}  // namespace

bool begins_tls_handshake(Bytes segment) { return begins_tls_record(segment) && segment[0] == tls_handshake; }

bool is_tls_records(Bytes segment) {
  while (begins_tls_record(segment)) {
    const std::size_t size = tls_header_size + be16(segment, 3);
    if (size >= segment.size()) return size == segment.size();
    segment = segment.subspan(size);
  }
  return false;
}

bool offers_nvme_key(Bytes segment) {
  if (!begins_tls_handshake(segment)) return false;
  // The version, then whether the key is retained or generated.
  constexpr std::string_view identities[] = {"NVMe0R0", "NVMe0G0", "NVMe1R0", "NVMe1G0"};
  return std::ranges::any_of(identities, [&](std::string_view identity) {
    const auto same = [](std::uint8_t byte, char letter) {
      return byte == static_cast<std::uint8_t>(letter);
    };
    return !std::ranges::search(segment, identity, same).empty();
  });
}

}  // namespace t10pi::transport::nvmeof
