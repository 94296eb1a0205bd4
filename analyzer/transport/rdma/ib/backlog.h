#pragma once

#include <map>
#include <optional>

#include "transport/rdma/ib/requester.h"

namespace t10pi::transport::rdma::ib {

// A moment in the life of a queue pair.
struct Arrival {
  std::uint64_t count = 0;  // Of its packets so far.
  Moment seen;
};

// What has come of one end's PSNs ahead of their turn.
class Backlog {
 public:
  struct Slot {
    // The request was first sent no later than this, as were those before it.
    std::uint64_t sent_by = 0;
    Arrival since;                       // When it came, or was acknowledged.
    std::optional<StoredPacket> packet;  // Empty where only a response tells of it.

    [[nodiscard]] bool is_sound() const { return packet && !packet->payload.view().damage; }
  };

  explicit Backlog(Budget& budget) : memory_(budget) {}

  // Returns the fault of a damaged copy that has no more use.
  std::optional<Warning> add_request(Index index, const Packet& packet, Arrival now);
  void add_response(Index index, const Packet& packet);
  // The peer has every request before `end`.
  void acknowledge(Index end, Index next, Arrival now);

  Slot pop();
  // The next response with a PSN before `end`.
  std::optional<StoredPacket> pop_response(Index end);

  [[nodiscard]] bool empty() const { return slots_.empty(); }
  [[nodiscard]] Index front_index() const { return slots_.begin()->first; }
  [[nodiscard]] const Slot& front() const { return slots_.begin()->second; }
  [[nodiscard]] Index end() const { return slots_.empty() ? 0 : slots_.rbegin()->first + 1; }
  [[nodiscard]] Index acknowledged() const { return acknowledged_; }
  [[nodiscard]] std::size_t bytes() const { return memory_.size(); }
  // Whether all requests from `next` on are there, up to one that was sent after the arrival `count`.
  [[nodiscard]] bool is_whole_until(std::uint64_t count, Index next, const PathMtu& mtu) const;
  // Whether the PSNs that the front request claims were all answered, and none is another request's.
  [[nodiscard]] bool bears_out_front(const PathMtu& mtu) const;

 private:
  Slot& slot_at(Index index, Arrival now);

  std::map<Index, Slot> slots_;
  std::multimap<Index, StoredPacket> responses_;
  Index acknowledged_ = 0;
  Budget::Share memory_;
};

}  // namespace t10pi::transport::rdma::ib
