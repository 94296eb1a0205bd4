#pragma once

#include <memory>
#include <vector>

#include "base/frame.h"
#include "base/range_set.h"

namespace t10pi::units {

struct LogicalUnit;

// The units that were written to. Two that the capture cannot tell apart may be one.
class Writers {
 public:
  void note(const std::shared_ptr<LogicalUnit>& unit, std::uint64_t nexus, Range lbas, Moment when);
  // Whether these blocks of the unit may have been written since, under another name.
  [[nodiscard]] bool may_have_alias(const LogicalUnit& unit, std::uint64_t nexus, Range lbas,
                                    Moment since) const;

 private:
  struct Writer {
    std::shared_ptr<const LogicalUnit> unit;
    std::uint64_t nexus = 0;
    Range hull;  // Of all that it wrote.
    std::uint64_t last_order = 0;
  };

  std::vector<Writer> writers_;
  std::size_t latest_ = 0;
  std::uint64_t overflowed_at_ = 0;  // The last write of any that had to be forgotten.
};

}  // namespace t10pi::units
