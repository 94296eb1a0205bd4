#pragma once

#include <cstdint>
#include <vector>

#include "transport/rdma/connection.h"
#include "transport/rdma/ib/packet.h"

namespace t10pi::transport::rdma::ib {

using Index = std::uint64_t;  // A PSN that does not wrap.

// How far behind the next PSN a retransmission can begin.
inline constexpr std::int32_t retransmission_window = 1 << 16;

// The size of every packet of a message but its last. It tells how many PSNs an operation takes.
class PathMtu {
 public:
  void learn(const Packet& packet);
  void set(std::uint32_t bytes);

  [[nodiscard]] bool tells_packets_of(std::uint64_t length) const { return is_known_ || length <= least_; }
  // Where it is not known, the largest that there is, which gives the fewest packets.
  [[nodiscard]] std::uint32_t bytes() const { return is_known_ ? least_ : 4096; }
  [[nodiscard]] bool is_known() const { return is_known_; }
  [[nodiscard]] std::uint64_t packets_of(std::uint64_t length) const {
    return length == 0 ? 1 : (length + bytes() - 1) / bytes();
  }

 private:
  std::uint32_t least_ = 256;
  bool is_known_ = false;
};

// One end's requests, taken in the order of their PSNs, and the responses to its READs.
class Requester {
 public:
  Requester(Connection& connection, net::Side side, const PathMtu& mtu)
      : connection_(connection), side_(side), mtu_(mtu) {}

  void start(std::uint32_t psn, bool from_the_beginning);
  // The packet with the next PSN.
  void take(const Packet& packet);
  // The capture lacks the packets up to here. True if whole operations may be among them.
  bool skip_to(Index index);
  // Its PSN is before the next.
  void take_response(const Packet& packet);
  // Lets an excerpt pair the queue pairs.
  void keep_acknowledgement(const Segment& acknowledgement);

  [[nodiscard]] bool has_started() const { return next_ != 0; }
  [[nodiscard]] Index next() const { return next_; }
  [[nodiscard]] Index index_of(std::uint32_t psn) const {
    return next_ + static_cast<Index>(std::int64_t{psn_distance(static_cast<std::uint32_t>(next_), psn)});
  }
  [[nodiscard]] bool awaits_responses() const { return responses_due_ > responses_seen_; }

 private:
  struct Write {
    Access access;
    std::uint64_t length = 0;
    std::uint64_t offset = 0;
    bool is_open = false;
  };
  // A READ, or a run of PSNs that the capture lacks, which may have been one.
  struct Read {
    Range indexes;
    std::optional<Access> access;
    std::uint64_t length = 0;
    RangeSet answered;  // Counted from the first index.
  };

  Segment numbered(const Segment& segment, Index index, Range taken);
  void take_write(const Packet& packet);
  void take_read_request(const Packet& packet);
  void add_read(Read read);
  void place_response(const Read& read, Index index, const Packet& packet);

  Connection& connection_;
  net::Side side_;
  const PathMtu& mtu_;
  Index first_ = 0;
  Index next_ = 0;
  Index operation_start_ = 0;
  bool is_sending_ = false;
  Write write_;
  std::vector<Read> reads_;  // Those not wholly answered, in rising order.
  Index responses_due_ = 0;
  Index responses_seen_ = 0;
  RawSegment raw_;
};

}  // namespace t10pi::transport::rdma::ib
