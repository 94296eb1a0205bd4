#pragma once

#include <atomic>

#include "dump/disk_stretch.h"
#include "dump/geometry.h"
#include "engine/options.h"
#include "events/totals.h"

namespace t10pi::dump {

// An open dump, whose stretches are checked in rising order. Throws Unreadable and capture::Stopped.
class Stretches {
 public:
  // Tells the sink of the device, the unit and any warnings.
  Stretches(const Input& input, const engine::Options& options, events::Sink& sink,
            const std::atomic<bool>* stop);

  // Checks the stretch with this number, from 1. False if the dump ends before it.
  bool check(events::CommandNumber number, bool details);
  // Throws Unreadable if anything is left after the blocks that were checked.
  void require_end();

  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  [[nodiscard]] const events::Totals& totals() const { return totals_; }
  [[nodiscard]] const Source& data() { return files_.data(); }

 private:
  void count(events::Command& command);

  events::Sink& sink_;
  Files files_;
  Geometry geometry_;
  DiskStretches disk_;
  events::Totals totals_;
  std::uint64_t blocks_ = 0;
  std::uint64_t bytes_ = 0;  // With their metadata or CRCs.
};

events::Device device_of(const Input& input);

}  // namespace t10pi::dump
