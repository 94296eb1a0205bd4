#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace t10pi::transport::fc {

// Tells a mirror's second copy of a frame from a frame that was really sent again. FC frames have no sequence
// number across exchanges, and a repeated command is identical to the last bit. So copies are dropped only
// while the capture shows that it has everything twice, and each frame accounts for one copy.
class MirrorFilter {
 public:
  enum class Verdict : std::uint8_t { fresh, seen_before, copy };

  // Fabric 0 matches any other, as one of the copies may have lost its VLAN tag.
  Verdict classify(std::uint32_t crc, std::uint32_t fabric);
  // The frame just classified was seen before, and no device would have sent it again.
  void note_impossible_repeat();

 private:
  static constexpr std::size_t window = 16;

  std::array<std::uint32_t, window> crcs_{};
  std::array<std::uint32_t, window> fabrics_{};
  std::array<bool, window> awaits_copy_{};
  std::size_t next_ = 0;
  int confidence_ = 0;
};

}  // namespace t10pi::transport::fc
