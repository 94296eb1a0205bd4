#pragma once

#include <optional>
#include <vector>

#include "model/filter.h"
#include "model/track.h"

namespace t10pi::gui {

// A lane's reads or writes that have an address, with what the LBA view needs packed beside them.
struct AddressTrack {
  Track track;
  std::vector<std::uint64_t> lbas;
  std::vector<LbaRange> group_ranges;

  void add(Index index, const CommandRow& command);
  // The least and greatest of `lbas` in a run that is not empty.
  [[nodiscard]] LbaRange range(Track::Run run) const;
};

// Looks for a stretch without I/O that takes most of a range of addresses. One read of a disk's last block
// would otherwise flatten all the rest.
class VoidFinder {
 public:
  explicit VoidFinder(LbaRange range);

  void exclude(std::uint64_t lba);
  void exclude(const AddressTrack& addresses, Track::Run run);
  // The used addresses on either side of it.
  [[nodiscard]] std::optional<LbaRange> found() const;

 private:
  LbaRange void_;
  std::uint64_t middle_;  // Any stretch of more than half the range holds it.
  std::uint64_t least_;
};

// Maps addresses to rows of pixels, the lowest at the bottom.
class AddressScale {
 public:
  AddressScale() = default;
  AddressScale(LbaRange lbas, std::optional<LbaRange> folded, double top, double bottom);

  [[nodiscard]] LbaRange lbas() const { return lbas_; }
  [[nodiscard]] const std::optional<LbaRange>& folded() const { return folded_; }
  [[nodiscard]] double per_block() const { return per_block_; }
  [[nodiscard]] bool shows(std::uint64_t lba) const { return lbas_.first <= lba && lba <= lbas_.last; }
  // Of the block's lower edge.
  [[nodiscard]] double y_of(std::uint64_t lba) const {
    lba = std::clamp(lba, lbas_.first, lbas_.last);
    if (folded_ && lba > folded_->first)
      return top_ + (static_cast<double>(lbas_.last - std::max(lba, folded_->last)) + 1) * per_block_;
    return bottom_ - static_cast<double>(lba - lbas_.first) * per_block_;
  }
  // Round addresses at least `spacing` pixels apart, for labels.
  [[nodiscard]] std::vector<std::uint64_t> marks(double spacing) const;

 private:
  LbaRange lbas_;
  std::optional<LbaRange> folded_;
  double top_ = 0;
  double bottom_ = 0;
  double per_block_ = 0;
};

}  // namespace t10pi::gui
