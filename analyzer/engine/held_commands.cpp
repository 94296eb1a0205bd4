#include "engine/held_commands.h"

#include <algorithm>
#include <ranges>

#include "engine/disk_task.h"

namespace t10pi::engine {
namespace {

constexpr std::size_t most_bytes_per_device = 16 * limits::mebibyte;
constexpr std::size_t most_bytes = 64 * limits::mebibyte;
constexpr std::size_t commands_to_tell_the_type = 8;
constexpr std::size_t commands_to_tell_the_layout = 64;
constexpr std::size_t most_devices_searched = 64;

}  // namespace

HeldCommands::HeldCommands() = default;
HeldCommands::~HeldCommands() = default;

void HeldCommands::on_data_held(DiskTask& task, std::size_t bytes) {
  Waiting& waiting = waiting_[task.device().info.id];
  waiting.device = task.shared_device();
  if (waiting.open.try_emplace(task.command().number, &task).second)
    bytes += sizeof(DiskTask) + sizeof(DeviceState);
  waiting.bytes += bytes;
  bytes_ += bytes;
  keep_to_limits(task.device());
}

void HeldCommands::on_ended(std::unique_ptr<DiskTask> task) {
  DeviceState& device = task->device();
  Waiting& waiting = waiting_.at(device.info.id);
  task->give_evidence();
  const bool is_settled = task->can_be_planned();
  const std::size_t patience = task->has_layout() ? commands_to_tell_the_type : commands_to_tell_the_layout;
  waiting.open.erase(task->command().number);
  waiting.ended.push_back(std::move(task));
  if (is_settled || waiting.ended.size() >= patience) release(device);
}

void HeldCommands::keep_to_limits(DeviceState& device) {
  if (waiting_.at(device.info.id).bytes > most_bytes_per_device) release(device);
  while (bytes_ > most_bytes) release(*waiting_.begin()->second.device);
}

void HeldCommands::release(DeviceState& device) {
  auto entry = waiting_.extract(device.info.id);
  if (!entry) return;
  Waiting& waiting = entry.mapped();
  bytes_ -= waiting.bytes;

  const bool is_settled = !waiting.ended.empty() && waiting.ended.back()->can_be_planned();
  if (!is_settled) {
    for (const auto& [number, task] : waiting.open) task->give_evidence();
    device.inference.conclude();
  }
  for (const auto& task : waiting.ended) task->recheck_ledger();
  for (const auto& task : waiting.ended) {
    task->stop_holding();
    task->judge();
  }
  for (const auto& [number, task] : waiting.open) task->stop_holding();
}

void HeldCommands::release_all() {
  while (!waiting_.empty()) release(*waiting_.begin()->second.device);
}

bool HeldCommands::hides_write(const DeviceState& reader, Range lbas) const {
  if (waiting_.size() > most_devices_searched) return true;
  const auto overlaps = [&](const auto& task) { return task->may_change(lbas); };
  return std::ranges::any_of(waiting_ | std::views::values, [&](const Waiting& waiting) {
    const DeviceState& writer = *waiting.device;
    const bool may_be_one = writer.info.identifier.empty() || reader.info.identifier.empty();
    return &writer != &reader && (may_be_one || writer.space == reader.space) &&
           std::ranges::any_of(waiting.ended, overlaps);
  });
}

}  // namespace t10pi::engine
