#pragma once

#include <optional>

#include "history.h"
#include "outline.h"

namespace t10pi::plugin {

// `piece` is the data of the frame being shown in which the interval ends; a late interval has none.
void describe_interval(Node parent, const KeptInterval& interval, const IntervalStore& store,
                       std::optional<Piece> piece);

// The cause of a finding that an earlier frame showed.
void describe_late_cause(Node parent, const events::Finding& finding);

}  // namespace t10pi::plugin
