// How a block command's buffers are checked once its format is known, and what happens to data before that.

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "engine/disk_task.h"

namespace t10pi::engine {
namespace {

constexpr std::uint8_t protect_nothing_checked = 3;

}  // namespace

void DiskTask::take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  if (stage_ == Stage::awaiting_format && held_.empty() && can_be_planned()) plan();
  if (stage_ == Stage::checking) {
    if (auto& check = check_for(direction)) check->feed(offset, chunk);
  } else if (stage_ != Stage::not_checking && buffer(direction).has_pi) {
    hold(direction, offset, chunk);
  }
}

void DiskTask::hold(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  held_.push_back({direction, offset, StoredChunk(chunk)});
  const std::size_t bytes = held_.back().chunk.footprint();
  if (stage_ == Stage::awaiting_format) {
    work_.held.on_data_held(*this, bytes);
    return;
  }
  held_bytes_ += bytes;
  memory_.grow(bytes);
  read_scattered_ranges();
  if (stage_ == Stage::awaiting_ranges && memory_.exhausted()) {
    note_limit();
    give_up(UnverifiedReason::limit_reached);
  }
}

void DiskTask::stop_holding() {
  if (stage_ == Stage::awaiting_format) plan();
}

void DiskTask::give_up(UnverifiedReason reason) {
  stage_ = Stage::not_checking;
  why_not_checked_ = reason;
  checks_[0].reset();
  checks_[1].reset();
  replay_held_data();
}

void DiskTask::replay_held_data() {
  memory_.shrink(std::exchange(held_bytes_, 0));
  for (const HeldData& piece : std::exchange(held_, {})) {
    if (auto& check = check_for(piece.direction)) check->feed(piece.offset, piece.chunk.view());
  }
}

void DiskTask::plan() {
  format_ = format();
  const auto layout = format_.layout();
  command_.unit = work_.devices.disk_unit(*device_, format_, layout.has_value(), command_.start);
  if (format_.type != pi::ProtectionType::none && !layout) warn_of_misfit();
  if (format_.type == pi::ProtectionType::none || !layout) return give_up(UnverifiedReason::unknown_format);

  if (!device_->reported.illegal_interval) {
    const std::string problem = scsi::interval_problem(device_->declared_format());
    device_->reported.illegal_interval = !problem.empty();
    if (!problem.empty())
      violations_.push_back(
          {CommandFindingKind::illegal_interval, "The unit's format is illegal: " + problem});
  }
  if (!layout->legal()) return give_up(UnverifiedReason::unknown_format);
  if (layout->interval_length() > limits::interval_bytes ||
      command_.transfer_length > limits::transfer_bytes ||
      transfer(Direction::read).length > limits::transfer_bytes) {
    note_limit();
    return give_up(UnverifiedReason::limit_reached);
  }
  if (!is_scattered()) return plan_buffers({});

  stage_ = Stage::awaiting_ranges;
  for (const HeldData& piece : held_) held_bytes_ += piece.chunk.footprint();
  memory_.grow(held_bytes_);
  read_scattered_ranges();
}

void DiskTask::read_scattered_ranges() {
  const std::uint64_t size = scsi::scattered_list_size(block_);
  if (transfer(Direction::write).captured.prefix_end() < size) return;
  std::vector<std::uint8_t> list(size);
  std::uint64_t filled = 0;
  for (const HeldData& piece : held_) {
    if (piece.offset >= size) continue;
    const Bytes part =
        piece.chunk.view().bytes.first(std::min<std::uint64_t>(piece.chunk.size(), size - piece.offset));
    std::ranges::copy(part, list.begin() + static_cast<std::ptrdiff_t>(piece.offset));
    filled += part.size();
  }
  if (filled == size) plan_buffers(*scsi::parse_scattered_list(block_, list));
}

bool DiskTask::length_fits(Direction direction, std::uint64_t blocks) {
  const pi::Layout layout = *format_.layout();
  const std::uint64_t length = transfer(direction).length;
  if (length / layout.wire_block() >= blocks) {
    // A buffer larger than needed is legal, but may also mean that the format is not what it seems.
    return !length_suggests_another_layout(layout) || known_layout_verifies_;
  }
  const bool leaves_out_pi = length % blocks == 0 && length / blocks == layout.block_length;
  const bool layout_is_the_users = device_->user.block_length || device_->user.intervals_per_block;
  if (layout_is_the_users && !leaves_out_pi) {
    warn_once(device_->reported.option_conflict, WarningKind::format_conflict,
              fmt::format("The options make LUN {} \"{}\", but its transfers are too short for that.",
                          command_.lun.text(), format_.text()));
  } else if (device_->declared_format().type && device_->declared_format().block_length &&
             violations_.empty()) {
    violations_.push_back(short_transfer(length, blocks, layout));
  }
  return false;
}

void DiskTask::warn_of_misfit() {
  const auto length = wire_block();
  if (!length || device_->reported.odd_length) return;
  if (std::has_single_bit(*length)) {
    warn_once(device_->reported.odd_length, WarningKind::format_conflict,
              fmt::format("Command {} asks for PI, but moves {} bytes a block, which seems to leave it out.",
                          command_.number, *length));
  } else if (device_->user.block_length && layouts_for(*length, device_->user_format()).empty()) {
    warn_once(device_->reported.odd_length, WarningKind::format_conflict,
              fmt::format("The options give LUN {} blocks of {} bytes, but command {} moves {} for each.",
                          command_.lun.text(), *device_->user.block_length, command_.number, *length));
  }
}

void DiskTask::warn_of_surplus() {
  if (device_->reported.odd_length || is_scattered() || !is_trusted()) return;
  const Direction direction = block_.out.blocks != 0 ? Direction::write : Direction::read;
  const auto layout = stage_ == Stage::checking ? format_.layout() : device_->observed.format.layout();
  const scsi::BlockBuffer& data = buffer(direction);
  if (!layout || (data.has_pi && stage_ != Stage::checking)) return;
  const std::uint64_t with_pi = data.blocks * layout->wire_block();
  const std::uint64_t sent = transfer(direction).reached;
  if (data.blocks == 0 || (data.has_pi ? sent <= with_pi : sent != with_pi)) return;
  warn_once(device_->reported.odd_length, WarningKind::format_conflict,
            data.has_pi
                ? fmt::format("Command {} moved {} bytes more than its blocks hold; they are not checked.",
                              command_.number, sent - with_pi)
                : fmt::format("Command {} asks for no PI, but moved just enough bytes for it: the two ends "
                              "disagree on whether PI is sent.",
                              command_.number));
}

void DiskTask::plan_buffers(std::vector<scsi::BlockRange> scattered) {
  std::erase_if(scattered, [](const scsi::BlockRange& range) { return range.blocks == 0; });
  if (is_scattered()) {
    block_.out.blocks = 0;
    for (const scsi::BlockRange& range : scattered) block_.out.blocks += range.blocks;
    command_.blocks = block_.out.blocks;
    if (scattered.empty()) return give_up(UnverifiedReason::length_mismatch);
    command_.lba = scattered.front().lba;
    memory_.grow(scattered.size() * sizeof(CheckPlan::Segment));
  }
  for (const Direction direction : {Direction::read, Direction::write}) {
    if (!buffer(direction).has_pi) continue;
    if (!length_fits(direction, buffer(direction).blocks + block_.scattered_data_offset)) {
      return give_up(UnverifiedReason::length_mismatch);
    }
    BlockCheck::Observer observer;
    if (work_.options.details)
      observer = [this](const Interval& interval) { work_.sink.on_interval(command_, interval); };
    check_for(direction).emplace(plan_for(direction, scattered), work_.memory, std::move(observer));
    if (check_for(direction)->compares_ref_tags()) {
      const scsi::BlockRange& first = check_for(direction)->plan().segments.front().blocks;
      command_.first_ref_tag =
          first.tags ? first.tags->initial_ref_tag : static_cast<std::uint32_t>(first.lba.value);
    }
  }
  stage_ = Stage::checking;
  replay_held_data();
}

CheckPlan DiskTask::plan_for(Direction direction, const std::vector<scsi::BlockRange>& scattered) const {
  const scsi::BlockBuffer& data = buffer(direction);
  const scsi::ControlSettings& control = device_->control;
  const bool tags_have_meaning = format_.type ? suits_type(block_, *format_.type) : !block_.has_tag_fields;
  CheckPlan plan{
      .direction = direction,
      .layout = *format_.layout(),
      .type = format_.type,
      .protect = data.xored ? protect_nothing_checked : *block_.protect,
      .checks_tags = !data.xored && tags_have_meaning &&
                     (format_.type != pi::ProtectionType::type1 || format_.intervals_per_block == 1U),
      .ato = device_->user.ato ? device_->user.ato : control.ato};
  if (plan.ato == true && control.atmpe) plan.app_tag_ranges = control.app_tag_ranges;

  std::uint64_t index = std::uint64_t{block_.scattered_data_offset} * plan.layout.intervals_per_block;
  const auto add = [&](const scsi::BlockRange& blocks, bool is_ignored) {
    plan.segments.push_back({index, blocks, is_ignored});
    index += blocks.blocks * plan.layout.intervals_per_block;
  };
  if (block_.operation == scsi::Operation::compare_and_write) {
    add({block_.lba, block_.blocks}, true);
    add({block_.lba, block_.blocks}, false);
  } else if (is_scattered()) {
    for (const scsi::BlockRange& range : scattered) add(range, false);
  } else {
    add({block_.lba, data.blocks, block_.tags}, false);
  }
  return plan;
}

}  // namespace t10pi::engine
