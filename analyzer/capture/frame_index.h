#pragma once

#include <array>
#include <deque>
#include <string>
#include <vector>

#include "base/frame.h"

namespace t10pi::capture {

// Where the frames of a plain pcap or pcapng capture lie in its files, at 4 bytes a frame.
class FrameIndex {
 public:
  static constexpr FrameNumber most_frames = FrameNumber{1} << 27U;

  FrameIndex() = default;
  explicit FrameIndex(const std::vector<std::string>& paths);

  void add(const Frame& frame);

  // Reads parts of frames. Each thread needs its own.
  class Reader {
   public:
    explicit Reader(const FrameIndex& index);
    ~Reader();
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;

    // False if the frame's place is not known, or the file cannot be read there.
    bool read(Place place, std::vector<std::uint8_t>& bytes);

   private:
    const FrameIndex& index_;
    std::size_t part_ = 0;
    int descriptor_ = -1;
  };

 private:
  static constexpr std::size_t group_size = 256;
  struct Group {
    std::uint64_t base = 0;
    std::array<std::uint32_t, group_size> beyond_base{};  // 0 where it is not known.
  };
  struct Part {
    std::string path;
    std::uint64_t start = 0;  // As in Frame::stored_at.
  };

  [[nodiscard]] std::uint64_t stored_at(FrameNumber frame) const;

  std::vector<Part> parts_;
  std::deque<Group> groups_;
};

}  // namespace t10pi::capture
