#pragma once

#include <optional>
#include <vector>

#include "net/packet.h"
#include "transport/fc/frame.h"
#include "transport/unread_frames.h"

namespace t10pi::transport::fc {

// Takes FC frames out of FCoE, in both framings, out of Cisco's MDS header, and out of the two FC link types.
class Unwrapper {
 public:
  explicit Unwrapper(UnreadFrames& unread) : unread_(unread) {}

  // Nothing for another content, or a frame that its receiver discards. It lasts until the next call.
  std::optional<RawFrame> unwrap(const net::Packet& packet);

 private:
  std::optional<RawFrame> unwrap_fcoe(const net::Packet& packet);
  std::optional<RawFrame> unwrap_t11(const net::Packet& packet);
  void locate_parts(RawFrame& frame, const net::Packet& packet);

  UnreadFrames& unread_;
  std::size_t tap_trailer_size_ = 0;  // An Ethernet FCS and time stamps, as the last whole frame showed.
  std::vector<Chunk> parts_;
};

}  // namespace t10pi::transport::fc
