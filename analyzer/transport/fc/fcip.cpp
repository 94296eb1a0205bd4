#include "transport/fc/fcip.h"

#include <algorithm>

#include "base/lru_map.h"
#include "net/pieces.h"

namespace t10pi::transport::fc {
namespace {

constexpr std::size_t checked_size = 16;  // The part of the header that gives the length.
constexpr std::size_t content_at = 32;    // After the header and the SOF.
constexpr std::size_t trailer_size = crc_size + 4;
constexpr std::size_t fewest_words = 16;
constexpr std::size_t most_words = 560;  // The largest frame takes 544, and extended headers add to that.

std::size_t frame_size(Bytes header) { return (be16(header, 12) & 0x3FFU) * std::size_t{4}; }

// The same for both directions of a tunnel, and for all its connections.
std::uint32_t tap_of(const net::Flow& flow) {
  const auto hash = [](Bytes address) { return mix_hash(mix_hash(1, be64(address, 0)), be64(address, 8)); };
  return static_cast<std::uint32_t>(hash(flow.source.address) + hash(flow.destination.address));
}

}  // namespace

bool is_fcip_port(const net::Flow& flow) { return flow.source.port == 3225 || flow.destination.port == 3225; }

bool begins_fcip_frame(Bytes bytes) {
  return bytes.size() >= checked_size && be64(bytes, 0) == 0x0101FEFE0101FEFE &&
         (be16(bytes, 12) ^ be16(bytes, 14)) == 0xFFFF && frame_size(bytes) >= fewest_words * 4 &&
         frame_size(bytes) <= most_words * 4;
}

FcipStream::FcipStream(Fcp& fcp, const net::Flow& flow) : fcp_(fcp), flow_(flow), tap_(tap_of(flow)) {}

bool FcipStream::on_bytes(Chunk chunk) {
  bool kept_step = true;
  while (!chunk.empty()) {
    const std::size_t wanted = frame_.size() < checked_size ? checked_size : frame_size(frame_);
    const Chunk part = chunk.first(std::min(wanted - frame_.size(), chunk.size()));
    chunk = chunk.after(part.size());
    frame_.insert(frame_.end(), part.bytes.begin(), part.bytes.end());
    if (!origins_.empty() && origins_.back().seen.frame == part.seen.frame) {
      origins_.back().size += part.size();
    } else {
      origins_.push_back({part.size(), part.seen, part.frame_offset});
    }

    if (frame_.size() < wanted) break;
    if (wanted != checked_size) {
      pass_on_frame();
      drop_front(frame_.size());
    } else if (begins_fcip_frame(frame_)) {
      found_frame_ = in_step_ = true;
    } else {
      kept_step &= !std::exchange(in_step_, false);
      drop_front(
          static_cast<std::size_t>(std::find(frame_.begin() + 1, frame_.end(), 0x01) - frame_.begin()));
    }
  }
  return kept_step;
}

void FcipStream::on_gap() {
  in_step_ = false;
  frame_.clear();
  origins_.clear();
}

void FcipStream::drop_front(std::size_t count) {
  frame_.erase(frame_.begin(), frame_.begin() + static_cast<std::ptrdiff_t>(count));
  while (count != 0) {
    Origin& first = origins_.front();
    const std::size_t part = std::min(count, first.size);
    first.size -= part;
    first.frame_offset += static_cast<std::uint32_t>(part);
    count -= part;
    if (first.size == 0) origins_.erase(origins_.begin());
  }
}

void FcipStream::pass_on_frame() {
  const Bytes whole = frame_;
  const bool is_special = bit(whole[8], 0);
  if (is_special || is_discarded(whole[whole.size() - 4])) return;

  const Range content{content_at, whole.size() - trailer_size};
  std::vector<Chunk> parts;
  for (std::size_t at = 0; const Origin& origin : origins_) {
    parts.push_back({whole.subspan(at, origin.size), origin.seen, origin.frame_offset});
    at += origin.size;
  }
  parts = net::pieces_within(parts, content);
  RawFrame frame{
      .carrier = Protocol::fcip,
      .tap = tap_,
      .content = {whole.subspan(content.begin, content.size()), parts.back().seen, parts.back().frame_offset},
      .begins_sequence = is_initiating(whole[content_at - 4]),
      .wire = {.flow = &flow_, .seen = origins_.back().seen, .bytes = whole}};
  if (parts.size() > 1) frame.parts = parts;
  verify_crc(frame, whole.subspan(content.end));
  fcp_.on_frame(frame);
}

}  // namespace t10pi::transport::fc
