#pragma once

#include <array>
#include <memory>
#include <optional>

#include "transport/rdma/ib/backlog.h"

namespace t10pi::transport::rdma::ib {

// The two ends of one reliable connection. It takes one copy of each packet, in the order in which the
// packets were first sent, so a status never overtakes its data, nor data its command.
//
// A hole waits to be sent again. One that the peer has acknowledged is capture loss, but a mirror port may
// also pass one direction ahead of the other, so it is given up only after a short wait.
class QueuePair {
 public:
  QueuePair(const std::shared_ptr<Shared>& shared, const net::Flow& first_side);

  // What the connection manager agreed on. The PSNs are by the side that sends them.
  void set_up(std::array<std::uint32_t, 2> first_psns, std::uint32_t mtu, bool had_sound_icrcs);
  // False if the packet must belong to a later connection with the same number.
  [[nodiscard]] bool accepts(net::Side side, const Packet& packet) const;
  void add(net::Side side, const Packet& packet);
  // For when no further packet of its own ends a wait.
  void pass_time(Moment now);
  // Afterwards it only recognises its own stray duplicates.
  void close(Moment when);

  [[nodiscard]] bool is_open() const { return is_open_; }
  [[nodiscard]] bool is_stalled() const { return !lanes_[0].backlog.empty() || !lanes_[1].backlog.empty(); }
  Connection& connection() { return connection_; }

 private:
  struct Lane {
    Lane(Connection& connection, net::Side side, const PathMtu& mtu, Budget& budget)
        : requester(connection, side, mtu), backlog(budget) {}

    Requester requester;
    Backlog backlog;
    std::optional<std::uint32_t> first_psn;
    std::optional<std::pair<std::uint32_t, Moment>> answered_before_start;
    std::uint64_t last_shown = 0;  // The latest arrival that showed how far the side has got.
    bool is_in_gap = false;
    // These are of the packets that the side sends, responses too.
    bool was_heard = false;
    bool has_sound_icrcs = false;
    bool warned_of_icrcs = false;
  };

  static bool start_at_handshake(Lane& lane, std::uint32_t psn);
  static void start_late(Lane& lane, const Packet& packet);
  void add_sound(net::Side side, const Packet& packet);
  void add_unprotected(net::Side side, Packet packet);
  void add_request(net::Side side, const Packet& packet);
  void add_response(net::Side requester, const Packet& packet);
  void add_damaged(net::Side side, const Packet& packet);
  void hold(Lane& lane, Index index, const Packet& packet);
  [[nodiscard]] bool must_wait(net::Side side, const Packet& packet);

  void pump(bool give_up);
  bool advance(net::Side side, bool give_up);
  void skip_to(net::Side side, Index index, std::uint64_t sent_by, Moment noticed);
  void clear_passed(Lane& lane);
  [[nodiscard]] bool has_waited(const Backlog::Slot& slot) const;
  [[nodiscard]] bool is_overfull();

  std::shared_ptr<Shared> shared_;
  Connection connection_;
  PathMtu mtu_;
  std::array<Lane, 2> lanes_;
  Arrival now_;
  bool is_open_ = true;
  bool excerpt_can_pair_ = false;
  bool warned_of_snapping_ = false;
};

}  // namespace t10pi::transport::rdma::ib
