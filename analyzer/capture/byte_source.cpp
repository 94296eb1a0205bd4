#include "capture/byte_source.h"

#include <algorithm>

namespace t10pi::capture {

Space Lookahead::peek(std::size_t count) {
  constexpr std::size_t usual_size = std::size_t{128} * 1024;
  if (end_ - start_ < count) {
    buffer_.resize(std::max({buffer_.size(), count, usual_size}));
    std::memmove(buffer_.data(), buffer_.data() + start_, end_ - start_);
    end_ -= start_;
    start_ = 0;
    while (end_ < count) {
      const std::size_t got = source_.read(Space(buffer_).subspan(end_));
      if (got == 0) break;
      end_ += got;
    }
  }
  return Space(buffer_).subspan(start_, end_ - start_);
}

void Lookahead::unread(Bytes bytes) {
  if (start_ < end_) {
    start_ -= bytes.size();
    return;
  }
  buffer_.resize(std::max(buffer_.size(), bytes.size()));
  std::copy_n(bytes.data(), bytes.size(), buffer_.data());
  start_ = 0;
  end_ = bytes.size();
}

std::size_t Lookahead::read(Space space) {
  if (start_ == end_) return source_.read(space);
  const std::size_t count = std::min(space.size(), end_ - start_);
  std::memcpy(space.data(), &buffer_[start_], count);
  start_ += count;
  return count;
}

}  // namespace t10pi::capture
