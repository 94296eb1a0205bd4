#include "hostlog/disks.h"

#include <algorithm>

namespace t10pi::hostlog {
namespace {

constexpr std::size_t most_disks = 4096;
constexpr std::uint64_t longest_block = 65536;

}  // namespace

Disks::Disk* Disks::find_or_add(const std::string& name) {
  if (name.empty() || (by_name_.size() >= most_disks && !by_name_.contains(name))) return nullptr;
  return &by_name_[name];
}

void Disks::learn(const Message& message) {
  Disk* const disk = find_or_add(message.values.device);
  if (disk == nullptr) return;
  if (names_.size() < most_disks) names_[message.address()] = message.values.device;
  const std::uint64_t value = message.values[Slot::value].value_or(0);
  if (message.part() == Part::protection) {
    disk->has_pi = true;
    if (value >= 1 && value <= 3) disk->protection_type = static_cast<std::uint8_t>(value);
  } else if (value >= sector_length && value <= longest_block) {
    disk->block_length = static_cast<std::uint32_t>(value);
    disk->blocks = message.values[Slot::blocks];
  }
}

void Disks::learn(const Event& event) {
  if (Disk* const disk = find_or_add(event.device)) {
    disk->has_pi = true;
    disk->guard_bits = std::max(disk->guard_bits, event.guard_bits);
  }
}

void Disks::learn_block_length(const std::string& device, std::uint32_t length) {
  if (Disk* const disk = find_or_add(device)) disk->block_length = length;
}

std::string Disks::name_at(std::uint64_t address) const {
  const auto found = names_.find(address);
  return found != names_.end() ? found->second : "";
}

void Disks::describe(Event& event) const {
  const auto found = by_name_.find(event.device);
  if (found == by_name_.end()) return;
  const Disk& disk = found->second;
  if (!event.block_length) event.block_length = disk.block_length;
  if (!event.protection_type) event.protection_type = disk.protection_type;
  if (event.kind != Kind::guard || !event.expected)
    event.guard_bits = std::max(event.guard_bits, disk.guard_bits);
}

std::string Disks::only_candidate(const Event& event) const {
  if (event.is_digest() || event.is_tape() || event.checker == Checker::software) return "";
  const bool wants_nvme = event.source.starts_with("NVMe");
  const bool names_block = event.position && event.position->counting == Counting::bad_block;
  const std::string* only = nullptr;
  for (const auto& [name, disk] : by_name_) {
    const bool too_small = names_block && disk.blocks && event.position->value >= *disk.blocks;
    if (!disk.has_pi || too_small || name.starts_with("nvme") != wants_nvme) continue;
    if (only != nullptr) return "";
    only = &name;
  }
  return only != nullptr ? *only : "";
}

}  // namespace t10pi::hostlog
