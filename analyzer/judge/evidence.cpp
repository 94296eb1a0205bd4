#include "judge/evidence.h"

#include <algorithm>

namespace t10pi::judge {
namespace {

using events::Direction;
using events::UnverifiedReason;
using transport::Identity;

// Some targets send their whole buffer before they fail a read, whatever it holds.
bool may_be_filler(const block::Reply& reply, Direction direction) {
  return direction == Direction::read && reply.has_status() && !reply.succeeded() && !reply.vouches_for_data;
}

}  // namespace

Premises Evidence::premises() const {
  Premises premises;
  premises.doubt_if(identity >= Identity::doubtful, Premise::own_bytes,
                    "some of its frames may be another command's");
  premises.doubt_if(identity != Identity::certain, Premise::nothing_lost,
                    "the capture lost frames during it");
  premises.doubt_if(!damage.empty(), Premise::as_sent, "a digest or CRC of the transport failed over it");
  premises.doubt_if(others_behind, Premise::in_order, "another connection is behind in the capture");
  return premises;
}

check::Keep Evidence::failures_to_keep(Direction direction) const {
  if (identity == Identity::contradicted) return check::Keep::none;
  if (identity == Identity::doubtful || may_be_filler(reply, direction))
    return check::Keep::up_to_the_last_that_shows_its_origin;
  return identity == Identity::unsure ? check::Keep::all_unless_bad_since_a_hole : check::Keep::all;
}

std::uint64_t Evidence::moved(Direction direction) const {
  const Transfer& data = transfer(direction);
  // A failed command's residual is often left at 0, however little it moved.
  const bool ran_its_course = reply.succeeded() || reply.ending == block::Ending::unknown;
  return ran_its_course || data.shortfall != 0 ? std::max(data.due(), data.reached) : data.reached;
}

UnverifiedReason Evidence::why_missing(Direction direction) const {
  const Transfer& data = transfer(direction);
  if (hit_limit) return UnverifiedReason::limit_reached;
  if (data.snapped) return UnverifiedReason::snap_length;
  if (data.captured.prefix_end() < data.reached) return UnverifiedReason::capture_gap;
  if (may_be_filler(reply, direction)) return UnverifiedReason::failed_read;
  // All that the status accounts for is here, so it is the device's lengths that disagree.
  if (reply.has_status() && identity == Identity::certain && data.captured.prefix_end() >= moved(direction))
    return UnverifiedReason::length_mismatch;
  return reply.ending == block::Ending::unknown ? UnverifiedReason::no_status : UnverifiedReason::capture_gap;
}

bool Evidence::is_damaged(Direction direction, Range bytes) const {
  return std::ranges::any_of(damage, [&](const Damage& each) {
    return each.direction == direction && !each.bytes.overlap(bytes).empty();
  });
}

}  // namespace t10pi::judge
