#pragma once

#include <optional>
#include <vector>

#include "base/range_set.h"
#include "nvme/entry.h"

// The blocks that a command changes, where its data lists them. Each function returns nothing unless the
// whole list is there and is understood.
namespace t10pi::nvme {

// Of a Dataset Management command; empty if it only gives hints.
std::optional<std::vector<Range>> deallocated_ranges(const Entry& entry, Bytes data);

std::optional<Range> copy_destination(const Entry& entry, Bytes data);

}  // namespace t10pi::nvme
