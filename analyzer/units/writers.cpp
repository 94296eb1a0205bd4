#include "units/writers.h"

#include <algorithm>

#include "units/logical_unit.h"

namespace t10pi::units {
namespace {

constexpr std::size_t most_writers = 256;

}  // namespace

void Writers::note(const std::shared_ptr<LogicalUnit>& unit, std::uint64_t nexus, Range lbas, Moment when) {
  const auto is_it = [&](const Writer& writer) { return writer.unit == unit; };
  if (writers_.empty() || !is_it(writers_[latest_])) {
    auto found = std::ranges::find_if(writers_, is_it);
    if (found == writers_.end() && writers_.size() < most_writers) {
      found = writers_.insert(found, {unit, nexus, lbas});
    } else if (found == writers_.end()) {
      found = std::ranges::min_element(writers_, {}, &Writer::last_order);
      overflowed_at_ = std::max(overflowed_at_, found->last_order);
      *found = {unit, nexus, lbas};
    }
    latest_ = static_cast<std::size_t>(found - writers_.begin());
  }
  Writer& writer = writers_[latest_];
  writer.nexus = nexus;
  writer.hull = {std::min(writer.hull.begin, lbas.begin), std::max(writer.hull.end, lbas.end)};
  writer.last_order = std::max(writer.last_order, when.order());
}

bool Writers::may_have_alias(const LogicalUnit& unit, std::uint64_t nexus, Range lbas, Moment since) const {
  return overflowed_at_ > since.order() || std::ranges::any_of(writers_, [&](const Writer& writer) {
           const events::Device& other = writer.unit->info;
           const bool has_other_name = !other.identifier.empty() && !unit.info.identifier.empty() &&
                                       other.identifier != unit.info.identifier;
           const bool side_by_side = other.lun != unit.info.lun &&
                                     (writer.nexus == nexus || (other.target == unit.info.target &&
                                                                other.initiator == unit.info.initiator));
           return writer.unit.get() != &unit && !has_other_name && !side_by_side &&
                  writer.last_order > since.order() && !writer.hull.overlap(lbas).empty();
         });
}

}  // namespace t10pi::units
