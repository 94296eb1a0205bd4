#include "net/slice_watch.h"

#include <algorithm>

#include "net/checksum.h"

namespace t10pi::net {
namespace {

constexpr std::size_t most_watched_taps = 16;
constexpr std::size_t longest_padded_frame = 68;
constexpr std::size_t frames_as_proof_of_trailer = 2;

}  // namespace

void SliceWatch::mend(Packet& packet) {
  const Frame& frame = *packet.frame;
  const std::size_t end = packet.payload.frame_offset + packet.payload.size();
  const bool tells_trailer = packet.cut == 0 && frame.wire_length <= frame.bytes.size() &&
                             end >= longest_padded_frame && frame.link != LinkType::erf &&
                             packet.parts.empty();
  if (!tells_trailer) return;
  const std::size_t trailer = frame.bytes.size() - end;
  const auto tap = std::ranges::find(taps_, packet.tap, &Tap::id);
  if (tap == taps_.end()) {
    if (taps_.size() < most_watched_taps) taps_.push_back({packet.tap, trailer, 1, frame.bytes.size()});
    return;
  }
  if (tap->trailer == 0) return;

  tap->largest = std::max(tap->largest, frame.bytes.size());
  if (trailer == tap->trailer) {
    ++tap->agreeing;
    return;
  }
  const bool is_sliced = trailer < tap->trailer && tap->agreeing >= frames_as_proof_of_trailer &&
                         frame.bytes.size() == tap->largest &&
                         (packet.content != Content::tcp || verify_tcp_checksum(packet) != Checksum::right);
  if (!is_sliced) {
    tap->trailer = 0;
    return;
  }
  const std::size_t missing = std::min(tap->trailer - trailer, packet.payload.size());
  packet.payload = packet.payload.first(packet.payload.size() - missing);
  packet.cut = static_cast<std::uint32_t>(missing);
}

}  // namespace t10pi::net
