#include "hostlog/joiner.h"

#include <algorithm>
#include <ranges>

namespace t10pi::hostlog {
namespace {

constexpr std::size_t most_open = 64;
constexpr std::size_t most_closed =
    512;  // A target may refuse a whole queue before the host logs one command.
constexpr std::uint64_t lines_of_one_command = 200;
constexpr std::uint64_t nearby_lines = 12;  // For lines that have nothing else in common.

// The block lengths, in sectors, under which `fits` holds: that of the disk if it is known.
template <typename Fits>
std::vector<std::uint64_t> ratios_where(const Event& event, Fits fits) {
  std::vector<std::uint64_t> ratios;
  for (std::uint64_t ratio = 1; ratio <= 128; ratio *= 2) {
    // An NVMe namespace can be formatted again without a word in the log.
    const bool possible = !event.block_length || event.is_nvme() || ratio == event.sectors_per_block();
    if (possible && fits(ratio)) ratios.push_back(ratio);
  }
  return ratios;
}

bool within(const LoggedCommand& command, std::uint64_t lba) {
  return lba >= *command.lba && lba - *command.lba < std::max<std::uint64_t>(1, command.blocks.value_or(1));
}

std::vector<std::uint64_t> ratios_for_sector(const Event& event, std::uint64_t sector) {
  return ratios_where(event, [&](std::uint64_t ratio) {
    // An NVMe command fails as a whole.
    if (event.is_nvme()) return sector == *event.command.lba * ratio;
    return sector % ratio == 0 && within(event.command, sector / ratio);
  });
}

bool is_stacked(std::string_view device) { return device.starts_with("dm-") || device.starts_with("md"); }

bool takes_block_error(const Record& record, const Message& message) {
  const Event& event = record.event;
  const std::uint64_t sector = *message.values[Slot::position];
  const bool near = record.distance(message.line) <= nearby_lines;
  // A multipath device repeats the line of the path below it.
  if (event.sector)
    return near && event.sector == sector && is_stacked(message.values.device) && !is_stacked(event.device);
  if (record.is_complaint() || (!event.device.empty() && event.device != message.values.device)) return false;
  if (!event.command.lba) return near;
  return record.distance(message.line) <= lines_of_one_command && !ratios_for_sector(event, sector).empty();
}

// An adapter may give a line to each field that failed.
bool repeats_complaint(const Record& record, const Message& message) {
  const Event& event = record.event;
  return record.first_part == Part::check && event.source == message.form->source && event.position &&
         event.position->counting == Counting::first_block &&
         event.position->value == message.values[Slot::position] && record.distance(message.line) <= 2 &&
         event.kind && message.values[Slot::kind] &&
         static_cast<std::uint64_t>(*event.kind) != message.values[Slot::kind];
}

bool lies_in(const Position& position, const Event& event) {
  const LoggedCommand& command = event.command;
  const auto fits = [&](std::uint64_t ratio) {
    if (!command.lba) {
      constexpr std::uint64_t longest_command = 8192;
      const std::uint64_t start =
          position.counting == Counting::sector_plus_index ? *event.sector : *event.sector / ratio;
      return position.value >= start && position.value - start < longest_command;
    }
    switch (position.counting) {
      case Counting::bad_block: return within(command, position.value);
      // Older drivers print sectors, and newer ones the low half of the LBA.
      case Counting::first_block:
        return position.value == *command.lba || position.value == *command.lba * ratio ||
               position.value == (*command.lba & 0xFFFFFFFFU);
      case Counting::sector_plus_index: return within(command, position.value - *command.lba * (ratio - 1));
    }
    return false;
  };
  return !ratios_where(event, fits).empty();
}

bool complains_of(const Record& complaint, const Record& command) {
  const Event& check = complaint.event;
  // When the block layer's check fails, the command has succeeded.
  if (!complaint.is_complaint() || complaint.has_command || check.checker == Checker::block_layer ||
      check.is_digest())
    return false;
  if (command.is_other_error || (check.kind && command.event.kind && check.kind != command.event.kind))
    return false;
  const bool near = complaint.distance(command.last_line) <= nearby_lines;
  if (check.position && command.event.command.lba) return lies_in(*check.position, command.event);
  if (check.position && command.event.sector) return near && lies_in(*check.position, command.event);
  return near && command.is_pi_error;
}

void count_sighting(Sighting& sighting, std::uint64_t line) {
  if (sighting.count++ == 0) sighting.first_line = line;
}

}  // namespace

void Joiner::add(const Message& message) {
  if (message.part() == Part::capacity || message.part() == Part::protection) return disks_.learn(message);
  if (message.part() == Part::suppressed) {
    std::uint64_t& hidden = suppressed_.at(*message.values[Slot::kind]);
    hidden += std::min<std::uint64_t>(*message.values[Slot::value], UINT32_MAX);
    log_.suppressed = std::max(log_.suppressed, hidden);
    return;
  }

  Record* record = open_record_for(message);
  if (record == nullptr) {
    if (open_.size() == most_open) close_oldest();
    record = &open_.emplace_back(message);
    if (record->event.device.empty()) record->event.device = disks_.name_at(record->address);
  } else if (message.part() != Part::check) {
    record->add(message);
  }

  Event& event = record->event;
  if (message.part() == Part::block_error && event.command.lba) {
    const std::vector<std::uint64_t> ratios = ratios_for_sector(event, *event.sector);
    if (ratios.size() == 1) {
      event.block_length = static_cast<std::uint32_t>(ratios.front() * sector_length);
      disks_.learn_block_length(event.device, *event.block_length);
    }
  }
  disks_.describe(event);
}

Record* Joiner::open_record_for(const Message& message) {
  if (message.part() == Part::check)
    return !open_.empty() && repeats_complaint(open_.back(), message) ? &open_.back() : nullptr;
  for (Record& record : std::views::reverse(open_)) {
    if (message.part() == Part::block_error && takes_block_error(record, message)) return &record;
    if (!message.is_from_scsi_layer() || record.is_complaint()) continue;
    // Old kernels leave the address off the lines that continue a message.
    const bool anonymous = message.address() == 0;
    if (!anonymous && (record.address != message.address() || record.tag != message.values[Slot::tag]))
      continue;
    const bool goes_on = record.last_part < message.part() &&
                         record.distance(message.line) <= (anonymous ? nearby_lines : lines_of_one_command);
    return goes_on ? &record : nullptr;
  }
  return nullptr;
}

void Joiner::close_oldest() {
  Record& record = open_.front();
  const auto complaint = record.is_complaint()
                             ? closed_.rend()
                             : std::find_if(closed_.rbegin(), closed_.rend(), [&](const Record& earlier) {
                                 return complains_of(earlier, record);
                               });
  if (complaint != closed_.rend()) {
    complaint->absorb(record);
  } else if (record.is_complaint() || record.is_pi_error) {
    closed_.push_back(std::move(record));
  } else if (record.is_refusal()) {
    count_sighting(log_.refusals, record.event.line);
  } else if (record.event.sector || record.is_other_error) {
    ++log_.other_errors;
  }
  open_.pop_front();
  if (closed_.size() > most_closed) emit_oldest();
}

void Joiner::emit_oldest() {
  Record& record = closed_.front();
  if (!record.is_pi_error) {
    count_sighting(log_.hints, record.event.line);
  } else if (log_.events.size() < Log::max_events) {
    disks_.learn(record.event);
    log_.events.push_back(std::move(record.event));
  } else {
    ++log_.omitted;
  }
  closed_.pop_front();
}

void Joiner::flush() {
  while (!open_.empty()) close_oldest();
  while (!closed_.empty()) emit_oldest();
}

}  // namespace t10pi::hostlog
