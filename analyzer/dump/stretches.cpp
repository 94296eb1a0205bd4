#include "dump/stretches.h"

#include <fmt/core.h>

#include "base/plural.h"
#include "dump/tape_stretch.h"

namespace t10pi::dump {

events::Device device_of(const Input& input) {
  return {.transport = transport::Protocol::file, .initiator = input.path, .target = input.pi_file};
}

Stretches::Stretches(const Input& input, const engine::Options& options, events::Sink& sink,
                     const std::atomic<bool>* stop)
    : sink_(sink),
      files_(input,
             [stop](bool /*silent*/) {
               if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw capture::Stopped();
             }),
      geometry_(find_geometry(files_, options.all_units, input.first_lba)),
      disk_(geometry_) {
  events::Device device = device_of(input);
  device.kind = geometry_.tape_method ? events::DeviceKind::tape : events::DeviceKind::disk;
  sink.on_device(device);
  sink.on_unit(geometry_.unit());
  for (const Warning& warning : geometry_.warnings) sink.on_warning(warning);
}

bool Stretches::check(events::CommandNumber number, bool details) {
  const bool tape = geometry_.tape_method.has_value();
  const std::uint64_t size =
      tape ? std::uint64_t{geometry_.layout.block_length} + pi::tape_crc_size : geometry_.layout.wire_block();
  const std::uint64_t per_stretch = geometry_.blocks_per_stretch();
  if (number - 1 >= INT64_MAX / (per_stretch * size)) return false;
  const std::uint64_t first = (number - 1) * per_stretch;
  const Bytes bytes = tape ? whole_tape_blocks(geometry_, files_.data().at(first * size, per_stretch * size))
                           : files_.blocks(geometry_.layout, first, per_stretch);
  if (bytes.empty()) return false;

  events::Command command{.number = number, .name = "DUMP", .transfer_length = bytes.size()};
  command.lba = pi::Lba{geometry_.first_lba} + first;
  command.blocks = (bytes.size() + size - 1) / size;
  command.direction = events::Direction::read;
  command.transport = transport::Protocol::file;
  command.tape = tape;
  command.unit = 0;
  blocks_ = first + *command.blocks;
  bytes_ = first * size + bytes.size();
  sink_.on_command_start(command);
  if (details) sink_.on_data(command, events::Direction::read, 0, {bytes});
  if (tape) {
    check_tape_stretch(geometry_, bytes, command, details ? &sink_ : nullptr);
  } else {
    disk_.check(bytes, command, details ? &sink_ : nullptr);
  }
  count(command);
  sink_.on_command_end(command);
  return true;
}

void Stretches::count(events::Command& command) {
  const std::uint64_t errors = command.findings.size() + command.unlisted_findings;
  command.result = errors != 0 ? events::Result::error : events::Result::good;
  ++totals_.commands;
  totals_.intervals += command.intervals;
  totals_.escaped += command.escaped;
  totals_.errors += errors;
}

void Stretches::require_end() {
  if (!geometry_.tape_method) return files_.require_end(geometry_.layout, blocks_);
  const std::size_t rest = files_.data().at(bytes_, geometry_.layout.block_length + pi::tape_crc_size).size();
  if (files_.data().is_cut()) files_.fail("the compressed file is cut short");
  if (rest == 0) return;
  files_.fail(fmt::format(
      "after {} of {} + 4 bytes, its last {} neither fill a block nor end with their CRC; it was cut "
      "short, or its last block is bad",
      counted(blocks_, "block"), geometry_.layout.block_length, counted(rest, "byte")));
}

}  // namespace t10pi::dump
