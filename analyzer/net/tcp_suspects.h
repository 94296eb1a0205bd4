#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/stored_chunk.h"
#include "net/packet.h"

namespace t10pi::net {

using StreamOffset = std::int64_t;  // A sequence number that does not wrap.

// A copy of a segment's data, which waits for its turn.
struct Segment {
  StoredChunk data;
  std::uint32_t cut = 0;
  std::optional<StreamOffset> acknowledges;
};

// One side's segments whose checksum is wrong, although others' are right. The receiver drops those, so
// their place stays open for a good copy. If it is acknowledged without one, the checksum was wrong only in
// the capture, as some adapters' offload leaves it, and the segment stands in.
class Suspects {
 public:
  explicit Suspects(Budget& budget) : memory_(budget) {}

  // Every segment of the side is to pass here, as each right checksum is evidence.
  bool is_suspect(const Packet& packet);
  void add(StreamOffset offset, Segment segment);
  // The receiver has acknowledged up to `offset`, in a segment with no data.
  void on_bare_acknowledgement(StreamOffset offset);

  // Forgets one that good copies have replaced, if there is any, and tells when it was seen.
  std::optional<Moment> take_replaced(StreamOffset next);
  // Gives up the first, unless the receiver is known to have dropped it.
  std::optional<Segment> take_first();

  [[nodiscard]] bool empty() const { return held_.empty(); }
  [[nodiscard]] StreamOffset first_offset() const { return held_.begin()->first; }
  [[nodiscard]] std::size_t bytes() const { return memory_.size(); }
  // When those were seen that stood in, if they were too rare and too ordinary to be the work of offload.
  [[nodiscard]] std::vector<Moment> oddities() const;

 private:
  struct Suspect {
    Segment segment;
    std::uint32_t refusals = 0;
  };

  std::multimap<StreamOffset, Suspect> held_;
  Budget::Share memory_;
  std::size_t largest_right_ = 0;
  std::uint64_t right_ = 0;
  std::vector<Moment> stood_in_;
  std::uint32_t excused_ = 0;  // Wrong checksums that proved to mean nothing.
};

}  // namespace t10pi::net
