#include "engine/held_commands.h"

#include <algorithm>

#include "base/limits.h"

namespace t10pi::engine {
namespace {

using Readiness = HeldCommand::Readiness;

constexpr std::size_t most_bytes_per_unit = 16 * limits::mebibyte;
constexpr std::size_t most_held_bytes = 64 * limits::mebibyte;
constexpr std::size_t bytes_per_command = 3072;  // Its task and its unit.
constexpr std::size_t commands_to_tell_the_type = 8;
constexpr std::size_t commands_to_tell_the_layout = 64;
constexpr std::size_t most_units_searched = 64;

}  // namespace

void HeldCommands::on_data_held(const std::shared_ptr<units::LogicalUnit>& unit, events::CommandNumber number,
                                HeldCommand& command, std::size_t bytes) {
  Waiting& waiting = waiting_[unit->info.id];
  waiting.unit = unit;
  if (waiting.open.try_emplace(number, &command).second) bytes += bytes_per_command;
  waiting.bytes += bytes;
  bytes_ += bytes;
  if (waiting.bytes > most_bytes_per_unit) release(*unit);
  while (bytes_ > most_held_bytes) release(*waiting_.begin()->second.unit);
}

void HeldCommands::on_ended(units::LogicalUnit& unit, events::CommandNumber number,
                            std::unique_ptr<HeldCommand> command) {
  Waiting& waiting = waiting_.at(unit.info.id);
  command->testify();
  const Readiness readiness = command->readiness();
  const std::size_t patience =
      readiness == Readiness::has_layout ? commands_to_tell_the_type : commands_to_tell_the_layout;
  waiting.open.erase(number);
  waiting.ended.push_back(std::move(command));
  if (readiness == Readiness::ready || waiting.ended.size() >= patience) release(unit);
}

void HeldCommands::release(units::LogicalUnit& unit) {
  auto entry = waiting_.extract(unit.info.id);
  if (!entry) return;
  Waiting& waiting = entry.mapped();
  bytes_ -= waiting.bytes;

  if (waiting.ended.empty() || waiting.ended.back()->readiness() != Readiness::ready) {
    for (const auto& [number, command] : waiting.open) command->testify();
    unit.disk.conclude();
  }
  for (const auto& command : waiting.ended) command->recheck_ledger();
  for (const auto& command : waiting.ended) {
    command->stop_waiting();
    command->conclude();
  }
  for (const auto& [number, command] : waiting.open) command->stop_waiting();
}

void HeldCommands::release_all() {
  while (!waiting_.empty()) release(*waiting_.begin()->second.unit);
}

bool HeldCommands::hides_write(const units::LogicalUnit& reader, Range lbas) const {
  if (waiting_.size() > most_units_searched) return true;
  const auto overlaps = [&](const auto& command) {
    return command->access().writes() && !command->access().lbas().overlap(lbas).empty();
  };
  return std::ranges::any_of(waiting_, [&](const auto& entry) {
    const units::LogicalUnit& writer = *entry.second.unit;
    const bool may_be_one = writer.info.identifier.empty() || reader.info.identifier.empty();
    return &writer != &reader && (may_be_one || writer.space == reader.space) &&
           std::ranges::any_of(entry.second.ended, overlaps);
  });
}

}  // namespace t10pi::engine
