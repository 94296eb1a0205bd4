#pragma once

#include <deque>
#include <vector>

#include "causes/diagnose.h"
#include "dump/geometry.h"
#include "events/sink.h"

namespace t10pi::dump {

// Checks one stretch of a disk's blocks after another. It remembers the guards of the last few, to tell where
// a misplaced block belongs.
class DiskStretches {
 public:
  static constexpr std::size_t remembered = 32;

  explicit DiskStretches(const Geometry& geometry) : geometry_(geometry) {}

  // Gives the command, which has its extent, its counts, findings and causes. `details` may be null.
  void check(Bytes blocks, events::Command& command, events::Sink* details);

 private:
  struct Past {
    events::CommandNumber number = 0;
    pi::Lba lba;
    RecycledVector<check::Summary> intervals;
  };
  void remember(const events::Command& command, const check::Results& results);
  [[nodiscard]] std::optional<causes::EarlierWrite> good_interval(pi::Lba lba, std::uint32_t interval) const;

  const Geometry& geometry_;
  std::deque<Past> past_;
};

}  // namespace t10pi::dump
