#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/frame.h"

namespace t10pi::transport::fc {

// Tells a mirror's second copy of a frame from a frame that was really sent again. FC frames have no sequence
// number across exchanges, and a repeated command is identical to the last bit. So copies are dropped only
// while the capture shows that it has everything twice, and each frame accounts for one copy.
class MirrorFilter {
 public:
  enum class Verdict : std::uint8_t { fresh, seen_before, copy };
  struct Sighting {
    std::uint32_t crc = 0;
    std::uint32_t fabric = 0;  // 0 matches any other, as one of the copies may have lost its VLAN tag.
    std::uint32_t tap = 0;
    std::uint64_t frame = 0;  // As Moment::order() counts.
  };

  Verdict classify(bool from_responder, Sighting now);
  // The frame just classified was seen before, and no device would have sent it again.
  void note_impossible_repeat(bool from_responder);

 private:
  static constexpr std::size_t window = 16;

  // A mirror may double one direction alone.
  struct Direction {
    std::array<Sighting, window> recent{};
    std::array<bool, window> awaits_copy{};
    std::size_t oldest = 0;
    int confidence = 0;
  };

  [[nodiscard]] bool copy_is_due(FrameNumber original, FrameNumber now) const;

  std::array<Direction, 2> directions_;
  FrameNumber last_copied_ = 0;
  FrameNumber lag_ = 0;  // Of its copy.
};

}  // namespace t10pi::transport::fc
