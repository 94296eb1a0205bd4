#pragma once

#include <array>
#include <vector>

#include "block/reply.h"
#include "check/checker.h"
#include "events/command.h"
#include "judge/premises.h"
#include "transport/events.h"

namespace t10pi::judge {

// What has been seen of a command's data in one direction.
struct Transfer {
  std::uint64_t length = 0;     // As announced.
  std::uint64_t shortfall = 0;  // As the status reported.
  std::uint64_t reached = 0;    // The end of everything captured or known to be lost.
  RangeSet captured;
  bool snapped = false;

  // What the status says was moved.
  [[nodiscard]] std::uint64_t due() const { return length - std::min(shortfall, length); }
};

// Bytes over which a digest or CRC of the transport failed.
struct Damage {
  events::Direction direction;
  Range bytes;
  Warning fault;
};

// What the capture shows of one command, apart from what its data holds.
struct Evidence {
  std::array<Transfer, 2> transfers;  // By Direction.
  std::vector<Damage> damage;
  block::Reply reply;
  transport::Identity identity = transport::Identity::certain;
  bool others_behind = false;
  bool hit_limit = false;

  Transfer& transfer(events::Direction direction) { return transfers[static_cast<std::size_t>(direction)]; }
  [[nodiscard]] const Transfer& transfer(events::Direction direction) const {
    return transfers[static_cast<std::size_t>(direction)];
  }

  // The doubts that the transport gives; the stages above add their own.
  [[nodiscard]] Premises premises() const;
  [[nodiscard]] bool surely_failed() const {
    return reply.has_status() && !reply.succeeded() && premises().bear_out(Claim::reply);
  }
  // Which failures can be held against the command.
  [[nodiscard]] check::Keep failures_to_keep(events::Direction direction) const;
  // The bytes that crossed the wire, or must be assumed to have.
  [[nodiscard]] std::uint64_t moved(events::Direction direction) const;
  [[nodiscard]] events::UnverifiedReason why_missing(events::Direction direction) const;
  [[nodiscard]] bool is_damaged(events::Direction direction, Range bytes) const;
};

}  // namespace t10pi::judge
