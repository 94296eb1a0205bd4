#include "pi/tape_crc.h"

#include <algorithm>

#include "base/crc32.h"
#include "pi/rs_crc.h"

namespace t10pi::pi {

std::uint32_t tape_crc(TapeMethod method, std::uint32_t crc, Bytes data) {
  return method == TapeMethod::rs_crc ? rs_crc(crc, data) : crc32c(crc, data);
}

std::uint32_t read_tape_crc(TapeMethod method, Bytes four_bytes) {
  return method == TapeMethod::rs_crc ? be32(four_bytes, 0) : le32(four_bytes, 0);
}

void TapeBlockCursor::feed(const Chunk& chunk) {
  const std::size_t incoming = std::min<std::size_t>(chunk.size(), tape_crc_size);
  const std::size_t unused = tape_crc_size - std::min<std::uint64_t>(length_, tape_crc_size);
  if (incoming > unused) add(Bytes(tail_).subspan(unused, incoming - unused));
  add(chunk.bytes.first(chunk.size() - incoming));

  std::shift_left(tail_.begin(), tail_.end(), static_cast<std::ptrdiff_t>(incoming));
  std::shift_left(tail_places_.begin(), tail_places_.end(), static_cast<std::ptrdiff_t>(incoming));
  for (std::size_t from_end = 1; from_end <= incoming; ++from_end) {
    const Chunk byte = chunk.after(chunk.size() - from_end).first(1);
    tail_[tape_crc_size - from_end] = byte.bytes[0];
    tail_places_[tape_crc_size - from_end] = byte.place();
  }
  length_ += chunk.size();
}

void TapeBlockCursor::add(Bytes data) {
  if (data.empty()) return;
  crc_ = tape_crc(method_, crc_, data);
  if (both_methods_) other_crc_ = tape_crc(other_method(method_), other_crc_, data);
}

std::optional<std::uint32_t> TapeBlockCursor::computed(TapeMethod method) const {
  if (method == method_) return crc_;
  return both_methods_ ? std::optional(other_crc_) : std::nullopt;
}

std::vector<Place> TapeBlockCursor::crc_places() const {
  std::vector<Place> places;
  for (const Place& byte : tail_places_) {
    if (!places.empty() && places.back().frame == byte.frame &&
        places.back().offset + places.back().length == byte.offset) {
      ++places.back().length;
    } else if (byte.length != 0) {
      places.push_back(byte);
    }
  }
  return places;
}

}  // namespace t10pi::pi
