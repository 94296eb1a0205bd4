#include "dump/tape_stretch.h"

#include <algorithm>

#include "causes/tape_signatures.h"
#include "judge/intervals.h"
#include "pi/tape_crc.h"

namespace t10pi::dump {
namespace {

std::size_t tape_block_size(const Geometry& geometry) {
  return std::size_t{geometry.layout.block_length} + pi::tape_crc_size;
}

pi::TapeBlockCursor tape_crc_of(pi::TapeMethod method, Bytes block) {
  pi::TapeBlockCursor cursor(method, false);
  cursor.feed({block});
  return cursor;
}

}  // namespace

Bytes whole_tape_blocks(const Geometry& geometry, Bytes bytes) {
  const Bytes rest = bytes.last(bytes.size() % tape_block_size(geometry));
  const bool rest_is_block = !rest.empty() && !all_zero(rest) &&
                             tape_crc_of(*geometry.tape_method, rest).verifies(*geometry.tape_method);
  return rest_is_block ? bytes : bytes.first(bytes.size() - rest.size());
}

void check_tape_stretch(const Geometry& geometry, Bytes blocks, events::Command& command,
                        events::Sink* details) {
  const pi::TapeMethod method = *geometry.tape_method;
  const pi::TapeMethod other = pi::other_method(method);
  const std::size_t size = tape_block_size(geometry);
  std::vector<causes::TapeFailure> failures;
  for (std::uint32_t index = 0; index < *command.blocks; ++index) {
    const Bytes block = blocks.subspan(index * size, std::min(size, blocks.size() - index * size));
    const pi::TapeBlockCursor cursor = tape_crc_of(method, block);
    events::Interval interval{.index = index,
                              .lba = *command.lba + index,
                              .buffer_offset = index * size,
                              .data_length = static_cast<std::uint32_t>(block.size() - pi::tape_crc_size),
                              .tape_method = method,
                              .crc = cursor.sent(method),
                              .expected_crc = *cursor.computed(method)};
    if (!cursor.verifies(method)) {
      failures.push_back({index, interval.lba.value, interval.data_length, interval.expected_crc,
                          interval.crc, tape_crc_of(other, block).verifies(other)});
      command.findings.push_back({.field = events::Field::block_crc,
                                  .index = index,
                                  .lba = interval.lba,
                                  .expected = interval.expected_crc,
                                  .actual = interval.crc});
      interval.findings = {&command.findings.back(), 1};
    }
    if (details != nullptr) details->on_interval(command, interval);
  }
  command.intervals = *command.blocks;
  if (failures.empty()) return;
  judge::add_diagnoses(causes::diagnose(failures, {.method = method}), events::Direction::read, command);
  for (std::size_t at = 0; at < failures.size(); ++at) {
    command.findings[at].cause = failures[at].cause;
    command.findings[at].suspect_bit = failures[at].suspect_bit;
  }
}

}  // namespace t10pi::dump
