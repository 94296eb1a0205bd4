#pragma once

#include <map>
#include <vector>

#include "scan/run.h"
#include "scan/transfer.h"

namespace t10pi::compare {

// Reads a capture again, as far as it is asked to, and keeps the data of some commands until they are taken.
class Keeper final : events::Sink {
 public:
  struct Kept {
    scan::WholeCommand whole;
    bool ended = false;
    bool too_large = false;  // Its data was let go.
  };

  Keeper(const scan::Input& input, const engine::Options& options, const scan::Control& control,
         std::vector<events::CommandNumber> wanted, std::size_t most_bytes);

  // Nothing if the capture no longer holds it.
  std::optional<Kept> take(events::CommandNumber number);
  [[nodiscard]] const scan::Outcome& outcome() const { return pass_.outcome(); }

 private:
  void on_unit(const events::Unit& unit) override { units_[unit.id] = unit; }
  bool wants_details(const events::Command& command) override;
  void on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
               const Chunk& chunk) override;
  void on_interval(const events::Command& command, const events::Interval& interval) override;
  void on_command_end(const events::Command& command) override;

  template <typename Add>
  void grow(events::CommandNumber number, Add add);

  std::vector<events::CommandNumber> wanted_;  // Rising.
  std::size_t most_bytes_;
  std::uint64_t bytes_ = 0;
  std::map<events::UnitId, events::Unit> units_;
  std::map<events::CommandNumber, Kept> kept_;
  scan::Pass pass_;
};

}  // namespace t10pi::compare
