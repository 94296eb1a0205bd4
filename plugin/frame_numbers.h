#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/frame.h"

namespace t10pi::plugin {

// Wireshark's frame numbers against the engine's. They are the same unless a read filter drops frames:
// Wireshark then gives the next frame the same number again, while the engine needs every frame.
class FrameNumbers {
 public:
  // Numbers a frame of the first pass; nothing if it comes out of turn.
  std::optional<FrameNumber> admit(std::uint32_t shown);

  [[nodiscard]] FrameNumber engine_number(std::uint32_t shown) const;
  // 0 for a frame that was dropped.
  [[nodiscard]] std::uint32_t shown_number(FrameNumber frame) const;

 private:
  struct Shift {
    std::uint32_t from = 0;  // Wireshark's number.
    std::uint64_t dropped = 0;
  };

  std::vector<Shift> shifts_{Shift{}};
  std::uint32_t last_ = 0;
};

}  // namespace t10pi::plugin
