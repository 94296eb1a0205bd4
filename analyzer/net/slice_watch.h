#pragma once

#include <cstdint>
#include <vector>

#include "net/packet.h"

namespace t10pi::net {

// A frame that was sliced by no more than the trailer that it then got has room for all of its IP packet.
// It shows by being the largest of its tap's frames, and having less of a trailer than all the others.
class SliceWatch {
 public:
  // For a packet whose payload ends where a length field says. Takes off it what is really trailer.
  void mend(Packet& packet);

 private:
  struct Tap {
    std::uint32_t id = 0;
    std::size_t trailer = 0;  // 0 once its frames have disagreed.
    std::size_t agreeing = 0;
    std::size_t largest = 0;
  };

  std::vector<Tap> taps_;
};

}  // namespace t10pi::net
