#include "net/tcp_suspects.h"

#include <algorithm>

#include "net/checksum.h"

namespace t10pi::net {
namespace {

constexpr std::uint32_t most_excuses = 8;  // After so many, the side's checksums are no longer computed.
constexpr std::uint32_t most_oddities = 2;
constexpr std::size_t usual_segment_size = 1460;
// One acknowledgement of all before a segment may have crossed it on the way.
constexpr std::uint32_t refusals_as_proof = 3;

}  // namespace

bool Suspects::is_suspect(const Packet& packet) {
  if (excused_ >= most_excuses) return false;
  const Checksum checksum = verify_tcp_checksum(packet);
  if (checksum == Checksum::right)
    largest_right_ = std::max({largest_right_, usual_segment_size, packet.payload.size()});
  right_ += checksum == Checksum::right && !packet.payload.empty();
  if (checksum != Checksum::wrong || packet.payload.empty()) return false;
  if (largest_right_ == 0) ++excused_;
  return largest_right_ != 0;
}

void Suspects::add(StreamOffset offset, Segment segment) {
  memory_.grow(segment.data.footprint());
  held_.emplace(offset, Suspect{std::move(segment)});
}

void Suspects::on_bare_acknowledgement(StreamOffset offset) {
  // A later copy may be the one that the receiver takes.
  if (const auto first = held_.lower_bound(offset); first != held_.end() && first->first == offset) {
    ++first->second.refusals;
  }
}

std::optional<Moment> Suspects::take_replaced(StreamOffset next) {
  if (held_.empty()) return std::nullopt;
  const StoredChunk& data = held_.begin()->second.segment.data;
  if (first_offset() + static_cast<StreamOffset>(data.size()) > next) return std::nullopt;
  const Moment seen = data.view().seen;
  memory_.shrink(data.footprint());
  held_.erase(held_.begin());
  return seen;
}

std::optional<Segment> Suspects::take_first() {
  Suspect first = std::move(held_.extract(held_.begin()).mapped());
  memory_.shrink(first.segment.data.footprint());
  if (first.refusals >= refusals_as_proof) return std::nullopt;
  const Chunk chunk = first.segment.data.view();
  if (++excused_ <= most_oddities && chunk.size() <= largest_right_) stood_in_.push_back(chunk.seen);
  return std::move(first.segment);
}

std::vector<Moment> Suspects::oddities() const {
  return excused_ <= most_oddities && right_ > 2 * std::uint64_t{excused_} ? stood_in_
                                                                           : std::vector<Moment>{};
}

}  // namespace t10pi::net
