#pragma once

#include <optional>
#include <vector>

#include "engine/command_task.h"
#include "engine/upkeep.h"
#include "scsi/discovery.h"

namespace t10pi::engine {

// A SCSI command that carries no blocks. It may tell or change a unit's format, settings or contents.
class ControlTask final : public CommandTask {
 public:
  struct Services {
    units::Paths& paths;
    ledger::Ledger& ledger;
    Upkeep& upkeep;
  };

  ControlTask(Opening opening, const Services& services, const scsi::Cdb& cdb, const scsi::Opcode& opcode);

  void begin() override;
  void end(std::unique_ptr<CommandTask> self) override;

 private:
  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  void emit_facts(std::uint64_t offset, const Chunk& chunk);

  [[nodiscard]] bool is_mode_select() const;
  [[nodiscard]] bool changes_format() const;
  [[nodiscard]] bool has_all_parameters() const;
  [[nodiscard]] bool reply_is_trusted() const;

  void learn(const scsi::Discovery& found);
  void learn_modes(const scsi::Discovery& found);
  void end_mode_select(const scsi::Discovery& found);
  void end_format(const scsi::Discovery& found);
  void count_unchecked_pi();
  void forget_contents();

  const Services& services_;
  scsi::Cdb cdb_;
  scsi::Opcode opcode_;
  std::vector<std::uint8_t> data_;  // From its start, as far as it came in order.
  ledger::Ledger::Access access_;
  // These two are set aside while the command may be changing them.
  units::DiskFormat::Learned format_before_;
  units::TapeSettings tape_before_;
};

}  // namespace t10pi::engine
