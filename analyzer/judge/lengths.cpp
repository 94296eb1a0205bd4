#include "judge/lengths.h"

#include <fmt/core.h>

#include <bit>

#include "base/plural.h"

namespace t10pi::judge {
namespace {

using events::Direction;
using events::Severity;
using events::UnverifiedReason;

void mark(Direction direction, Severity severity, std::string message, events::Command& command) {
  command.command_findings.push_back({.kind = events::CommandFindingKind::transfer_length_mismatch,
                                      .severity = severity,
                                      .direction = direction,
                                      .lba = command.lba,
                                      .frame = command.end.frame,
                                      .message = std::move(message)});
}

void count_intervals(Direction direction, UnverifiedReason reason, Range bytes, std::uint64_t interval,
                     events::Command& command) {
  const std::uint64_t first = bytes.begin / interval;
  command.add_unverified({direction, reason, first, (bytes.end + interval - 1) / interval - first, bytes});
}

void judge_surplus(Direction direction, Range surplus, const pi::Layout& layout, events::Command& command) {
  mark(direction, Severity::warning,
       fmt::format("The {} sent {} more than the command's blocks hold; they are not checked.",
                   direction == Direction::write ? "initiator" : "target", counted(surplus.size(), "byte")),
       command);
  count_intervals(direction, UnverifiedReason::surplus_data, surplus, layout.wire_interval(), command);
}

void judge_protected(const plan::BlockInputs& in, Direction direction, const Evidence& evidence,
                     bool was_checked, events::Command& command) {
  const block::Buffer& buffer = plan::buffer_of(in.request, direction);
  const Transfer& data = evidence.transfer(direction);
  if (buffer.blocks == 0) {
    const pi::Layout layout = in.disk.known().layout().value_or(pi::Layout{512});
    // If its blocks were due the other way, that is a violation already.
    if (in.request.carries_pi() && !was_checked) {
      count_intervals(direction, UnverifiedReason::length_mismatch, {0, data.reached}, layout.wire_interval(),
                      command);
    } else if (data.reached != 0) {
      judge_surplus(direction, {0, data.reached}, layout, command);
    }
    return;
  }
  if (!buffer.has_pi || !was_checked) return;
  const pi::Layout layout = *in.format.layout();
  const std::uint64_t needed = (buffer.blocks + in.request.scattered_data_offset) * layout.wire_block();
  const std::uint64_t moved = evidence.moved(direction);
  if (data.reached > needed) return judge_surplus(direction, {needed, data.reached}, layout, command);
  if (moved >= needed || !evidence.reply.succeeded()) return;
  mark(direction, Severity::warning,
       fmt::format("The device reported success with a residual that leaves out {} of the command's blocks. "
                   "Look at the target's side.",
                   counted(needed - moved, "byte")),
       command);
  count_intervals(direction, UnverifiedReason::length_mismatch, {moved, needed}, layout.wire_interval(),
                  command);
}

void judge_unprotected(const plan::BlockInputs& in, Direction direction, const Evidence& evidence,
                       events::Command& command) {
  const std::uint64_t blocks = plan::buffer_of(in.request, direction).blocks;
  const auto layout = in.disk.observed().format.layout();
  if (blocks == 0 || !layout || evidence.transfer(direction).reached != blocks * layout->wire_block()) return;
  mark(direction, Severity::warning,
       "The command asks for no PI, but moved just enough bytes for it: the two ends disagree on whether PI "
       "is sent.",
       command);
}

}  // namespace

bool device_left_out_pi(const plan::BlockInputs& in, const Evidence& evidence) {
  const Transfer& data = evidence.transfer(Direction::read);
  const std::uint64_t blocks = in.request.in.blocks;
  if (!in.request.in.has_pi || data.shortfall == 0 || !evidence.reply.succeeded() ||
      data.due() % blocks != 0 || data.reached > data.due())
    return false;
  const std::uint64_t block = data.due() / blocks;
  const auto known = in.disk.known().block_length;
  return (known ? block == known : std::has_single_bit(block) && block >= 512) &&
         evidence.premises().bear_out(Claim::effect);
}

void judge_lengths(const plan::BlockInputs& in, const Evidence& evidence, bool was_checked,
                   events::Command& command) {
  if (device_left_out_pi(in, evidence)) {
    if (in.format.type == pi::ProtectionType::none) return;  // That is a violation already.
    return mark(Direction::read, Severity::error,
                fmt::format("The read asks for PI, but the target sent just the {} of data, and reported "
                            "success. It ignores the protect field; "
                            "the host takes the last bytes of each block for PI, or finds none.",
                            counted(evidence.transfer(Direction::read).due(), "byte")),
                command);
  }
  if (evidence.identity >= transport::Identity::doubtful) return;
  const bool is_protected = in.request.carries_pi() || in.request.protect.value_or(0) != 0;
  for (const Direction direction : {Direction::write, Direction::read}) {
    if (is_protected) {
      judge_protected(in, direction, evidence, was_checked, command);
    } else if (!in.request.always_tagged && !in.request.is_scattered()) {
      judge_unprotected(in, direction, evidence, command);
    }
  }
}

}  // namespace t10pi::judge
