#pragma once

#include <map>
#include <memory>
#include <vector>

#include "units/logical_unit.h"

namespace t10pi::engine {

// A command whose data waits for its unit's format.
class HeldCommand {
 public:
  enum class Readiness : std::uint8_t { has_nothing, has_layout, ready };

  virtual ~HeldCommand() = default;
  [[nodiscard]] virtual Readiness readiness() const = 0;
  [[nodiscard]] virtual const ledger::Ledger::Access& access() const = 0;
  // Gives what it has to the inference, once.
  virtual void testify() = 0;
  virtual void recheck_ledger() = 0;
  virtual void stop_waiting() = 0;
  // For one that has ended.
  virtual void conclude() = 0;
};

// Keeps commands until their unit's format is inferred, so that the evidence of later commands also serves
// the first.
class HeldCommands {
 public:
  // The command now holds this many more bytes.
  void on_data_held(const std::shared_ptr<units::LogicalUnit>& unit, events::CommandNumber number,
                    HeldCommand& command, std::size_t bytes);
  // Takes over a command that has ended with data held.
  void on_ended(units::LogicalUnit& unit, events::CommandNumber number, std::unique_ptr<HeldCommand> command);

  // Checks what waits for the unit with the evidence there is. What cannot be checked is unverified.
  void release(units::LogicalUnit& unit);
  void release_all();

  // Whether a write that the ledger has yet to see may have reached these blocks of `reader` by another path.
  [[nodiscard]] bool hides_write(const units::LogicalUnit& reader, Range lbas) const;

 private:
  struct Waiting {
    std::shared_ptr<units::LogicalUnit> unit;
    std::map<events::CommandNumber, HeldCommand*> open;
    std::vector<std::unique_ptr<HeldCommand>> ended;  // In the order they ended.
    std::size_t bytes = 0;
  };

  std::map<events::DeviceId, Waiting> waiting_;
  std::size_t bytes_ = 0;
};

}  // namespace t10pi::engine
