#pragma once

#include <cstdint>
#include <vector>

#include "net/endpoint.h"
#include "transport/fc/fcp.h"

namespace t10pi::transport::fc {

bool is_fcip_port(const net::Flow& flow);
bool begins_fcip_frame(Bytes bytes);

// Takes FC frames out of one side of an FCIP connection. Their headers check themselves, so after a hole
// the next one is simply searched for.
class FcipStream {
 public:
  FcipStream(Fcp& fcp, const net::Flow& flow);

  // False if something else came where a frame was due.
  bool on_bytes(Chunk chunk);
  void on_gap();
  [[nodiscard]] bool found_frame() const { return found_frame_; }

 private:
  struct Origin {
    std::size_t size;
    Moment seen;
    std::uint32_t frame_offset;
  };

  void drop_front(std::size_t count);
  void pass_on_frame();

  Fcp& fcp_;
  net::Flow flow_;
  std::uint32_t tap_;
  std::vector<std::uint8_t> frame_;
  std::vector<Origin> origins_;
  bool found_frame_ = false;
  bool in_step_ = false;
};

}  // namespace t10pi::transport::fc
