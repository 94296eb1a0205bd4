#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "base/range_set.h"
#include "events/finding.h"

namespace t10pi::ledger {

// What the last few commands of a disk add to the diagnosis of the next.
class Recent {
 public:
  struct Entry {
    Range lbas;
    events::CommandNumber number = 0;
  };
  struct TagOffset {
    std::int64_t offset = 0;
    events::CommandNumber seen_in = 0;
  };

  void add_good(Entry command) { good_.at(next_++ % good_.size()) = command; }
  [[nodiscard]] Entry good_before(pi::Lba lba) const {
    const auto* found = std::ranges::find(good_, lba.value, [](const Entry& each) { return each.lbas.end; });
    return found != good_.end() ? *found : Entry{};
  }

  std::optional<TagOffset> tag_offset;

 private:
  std::array<Entry, 8> good_{};
  std::size_t next_ = 0;
};

}  // namespace t10pi::ledger
