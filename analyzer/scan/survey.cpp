#include "scan/survey.h"

#include <fmt/core.h>

#include <algorithm>

#include "scan/touch.h"

namespace t10pi::scan {
namespace {

constexpr std::size_t most_connects = 65536;

}  // namespace

void Survey::on_command_start(const events::Command& command) {
  if (!chosen_) open_.try_emplace(command.number);
}

void Survey::on_fact(const events::Command& command, const scsi::Fact& fact, Place /*place*/) {
  const auto told = open_.find(command.number);
  if (told != open_.end()) told->second += fmt::format("{}={} ", static_cast<int>(fact.kind), fact.value);
}

void Survey::on_command_end(const events::Command& command) {
  if (command.number == number_) chosen_ = command;
  auto entry = open_.extract(command.number);
  // NVMe logs in by a command, which names both ends and joins a queue to its controller.
  if (entry && command.name == "Connect" && connects_.size() < most_connects) {
    connects_[command.number] = command.nexus;
    devices_of_connected_.try_emplace(command.nexus);
  }
  if (const auto known = devices_of_connected_.find(command.nexus); known != devices_of_connected_.end())
    known->second.insert(command.device);
  if (entry.empty() || !command.shapes_format) return;
  std::string& content = entry.mapped();
  content.append(command.cdb().begin(), command.cdb().end());
  // Data that a format was inferred from is never a repeat.
  content += fmt::format(" {} {} {}", command.device, command.status_text(),
                         command.intervals > 0 ? command.number : 0);
  shapers_[command.number] = {command.device, std::hash<std::string>()(content)};
}

CommandSet Survey::cited() const {
  CommandSet commands(chosen_->relies_on.begin(), chosen_->relies_on.end());
  commands.insert(number_);
  return commands;
}

CommandSet Survey::connects() const {
  const auto is_chosen = [&](events::DeviceId device) { return aliases_.same(device, chosen_->device); };
  CommandSet commands;
  for (const auto& [number, nexus] : connects_) {
    if (std::ranges::any_of(devices_of_connected_.at(nexus), is_chosen)) commands.insert(number);
  }
  return commands;
}

CommandSet Survey::everything_needed() const {
  CommandSet commands = cited();
  commands.merge(connects());
  for (const auto& [number, shaper] : shapers_) {
    if (aliases_.same(shaper.device, chosen_->device)) commands.insert(number);
  }
  return commands;
}

CommandSet Survey::without_repeats() const {
  const CommandSet anchors = cited();
  CommandSet commands = anchors;
  std::map<std::size_t, events::CommandNumber> latest;
  for (const events::CommandNumber number : everything_needed()) {
    if (anchors.contains(number)) {
      for (const auto& [content, repeat] : latest) commands.insert(repeat);
    } else if (connects_.contains(number) ||
               latest.insert_or_assign(shapers_.at(number).content, number).second) {
      commands.insert(number);
    }
  }
  return commands;
}

void Overwrites::on_command_end(const events::Command& command) {
  complete |= command.number == chosen_.number;
  if (command.lun != chosen_.lun || command.direction == events::Direction::read) return;
  if (command.number < std::ranges::min(chosen_.relies_on) || command.start.order() > chosen_.end.order())
    return;
  const bool may_write =
      command.effect == events::Effect::unknown ||
      std::ranges::any_of(touched_blocks(chosen_), [&](Range lbas) { return touches(command, lbas); });
  if (may_write) found.insert(command.number);
}

}  // namespace t10pi::scan
