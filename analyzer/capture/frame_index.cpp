#include "capture/frame_index.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "capture/file_source.h"

namespace t10pi::capture {

FrameIndex::FrameIndex(const std::vector<std::string>& paths) {
  std::uint64_t start = 0;
  for (const std::string& path : paths) {
    const std::optional<std::uint64_t> size = regular_file_size(path);
    if (!size) {
      parts_.clear();
      return;
    }
    parts_.push_back({path, start});
    start += *size;
  }
}

void FrameIndex::add(const Frame& frame) {
  if (frame.stored_at == 0 || frame.number >= most_frames || parts_.empty()) return;
  if (frame.number / group_size >= groups_.size()) groups_.resize(frame.number / group_size + 1);
  Group& group = groups_[frame.number / group_size];
  // Frames that are merged by time come out of order, so the base leaves room on both sides.
  constexpr std::uint64_t room = std::uint64_t{1} << 31U;
  if (group.base == 0) group.base = frame.stored_at > room ? frame.stored_at - room : 1;
  if (frame.stored_at > group.base && frame.stored_at - group.base <= UINT32_MAX)
    group.beyond_base[frame.number % group_size] = static_cast<std::uint32_t>(frame.stored_at - group.base);
}

std::uint64_t FrameIndex::stored_at(FrameNumber frame) const {
  if (frame / group_size >= groups_.size()) return 0;
  const Group& group = groups_[frame / group_size];
  const std::uint32_t beyond = group.beyond_base[frame % group_size];
  return beyond == 0 ? 0 : group.base + beyond;
}

FrameIndex::Reader::Reader(const FrameIndex& index) : index_(index) {}

FrameIndex::Reader::~Reader() {
  if (descriptor_ >= 0) close(descriptor_);
}

bool FrameIndex::Reader::read(Place place, std::vector<std::uint8_t>& bytes) {
  const std::uint64_t at = index_.stored_at(place.frame);
  if (at == 0) return false;
  const auto& parts = index_.parts_;
  const auto part =
      static_cast<std::size_t>(std::ranges::upper_bound(parts, at, {}, &Part::start) - parts.begin()) - 1;
  if (descriptor_ < 0 || part != part_) {
    if (descriptor_ >= 0) close(descriptor_);
    // A pipe may have taken the file's name, and must not block.
    descriptor_ = open(parts[part].path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    part_ = part;
  }
  bytes.resize(place.length);
  const auto offset = static_cast<off_t>(at - parts[part].start + place.offset);
  return descriptor_ >= 0 && pread(descriptor_, bytes.data(), bytes.size(), offset) == std::ssize(bytes);
}

}  // namespace t10pi::capture
