#pragma once

#include <optional>
#include <vector>

#include "engine/command_task.h"
#include "scsi/discovery.h"

namespace t10pi::engine {

using namespace t10pi::events;

// A command that carries no blocks. It may tell or change a device's format and settings, or its contents.
class ControlTask final : public CommandTask {
 public:
  ControlTask(Workspace& work, const transport::CommandStart& start, const scsi::Cdb& cdb,
              std::shared_ptr<Path> path, const scsi::Opcode& opcode);

  void begin() override;
  void end(std::unique_ptr<CommandTask> self) override;

 private:
  void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  void emit_facts(std::uint64_t offset, const Chunk& chunk);

  [[nodiscard]] bool is_mode_select() const;
  [[nodiscard]] bool changes_format() const;
  // Whether the status shows that the command had no effect.
  [[nodiscard]] bool failed() const { return is_trusted() && command_.status && !succeeded(command_); }
  [[nodiscard]] bool has_all_parameters() const;
  [[nodiscard]] bool reply_is_trusted() const;

  void heed_polled_sense();
  void learn(const scsi::Discovery& found);
  void learn_modes(const scsi::Discovery& found);
  void end_mode_select(const scsi::Discovery& found);
  void end_format(const scsi::Discovery& found);
  void forget_contents();

  scsi::Opcode opcode_;
  std::vector<std::uint8_t> data_;  // From its start, as far as it came in order.
  Ledger::Access access_;
  // A change whose status is lost must not leave the old state in force, so it is set aside meanwhile.
  ObservedFormat format_before_;
  FormatInference inference_before_;
  std::optional<Path> path_before_;
};

}  // namespace t10pi::engine
