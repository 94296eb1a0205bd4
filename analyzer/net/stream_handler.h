#pragma once

#include <cstddef>
#include <cstdint>

#include "base/frame.h"

namespace t10pi::net {

// 0 is the end that sent the first segment seen, 1 the other.
using Side = std::size_t;

struct Gap {
  std::uint64_t length = 0;
  bool snapped = false;  // Cut off by the snap length, rather than lost.
  Moment noticed;
};

// Sees one TCP connection as bytes, gaps and an end. Every byte comes once, in order, and after the bytes
// of the other side that it acknowledges.
class StreamHandler {
 public:
  enum class Interest : std::uint8_t { undecided, storage, none };

  virtual ~StreamHandler() = default;
  // The side's first byte will be the first that it ever sent.
  virtual void on_syn(Side side) = 0;
  // `chunk` is what was new in one segment.
  virtual void on_bytes(Side side, const Chunk& chunk) = 0;
  virtual void on_gap(Side side, const Gap& gap) = 0;
  // A segment's checksum is wrong, among right ones. If it is not `dropped`, its bytes were passed on.
  virtual void on_bad_checksum(Side side, Moment seen, bool dropped) = 0;
  virtual void on_end(Moment when, bool saw_both_sides) = 0;
  [[nodiscard]] virtual Interest interest() const = 0;
  // Whether it has bytes whose events are still to come.
  [[nodiscard]] virtual bool is_behind() const = 0;
};

}  // namespace t10pi::net
