#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "base/range_set.h"
#include "causes/diagnose.h"
#include "events/finding.h"

namespace t10pi::ledger {

// What the last few commands of a disk add to the diagnosis of the next.
class Recent {
 public:
  struct TagOffset {
    std::int64_t offset = 0;
    events::CommandNumber seen_in = 0;
  };
  // A command that discarded blocks.
  struct Erasure {
    Range lbas;
    events::CommandNumber number = 0;
    FrameNumber frame = 0;
    std::string_view name;
  };

  // At its start, since the pieces of a split I/O may end in any order.
  void add(Range lbas, events::CommandNumber number) {
    commands_.at(next_++ % commands_.size()) = {lbas, number};
  }
  void note_failure(events::CommandNumber number);
  // The commands that lead up to `lba` without a break, the nearest first.
  [[nodiscard]] std::vector<causes::Neighbour> leading_up_to(pi::Lba lba) const;

  // A good write of type 2, whose tags need have nothing to do with its LBAs.
  void add_tagged(Range lbas, std::uint64_t first_ref_tag);
  [[nodiscard]] std::vector<pi::Lba> lbas_tagged(std::uint64_t ref_tag, const pi::Layout& layout) const;

  void add(const Erasure& erasure);
  void note_write(Range lbas);
  [[nodiscard]] const Erasure* erasure_of(Range lbas) const;

  std::optional<TagOffset> tag_offset;

 private:
  struct Entry {
    Range lbas;
    events::CommandNumber number = 0;
    bool failed = false;
  };

  struct Tagged {
    Range lbas;
    std::uint64_t first_ref_tag = 0;
  };

  std::vector<Tagged> tagged_;
  std::size_t next_tagged_ = 0;
  std::array<Entry, 16> commands_{};
  std::size_t next_ = 0;
  std::vector<Erasure> erasures_;  // The oldest first.
};

}  // namespace t10pi::ledger
