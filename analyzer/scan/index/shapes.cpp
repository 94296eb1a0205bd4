#include "scan/index/shapes.h"

#include <tuple>

namespace t10pi::scan {
namespace {

// Calls `visit` with each number that commands of one shape may differ in, and with one that is likely to
// be near it. The LBA comes first, for peek().
template <typename AnyCommand, typename Visit>
void visit_particulars(AnyCommand& command, const events::Command& shape, Visit visit) {
  if (command.lba) visit(command.lba->value, shape.lba->value);
  visit(command.start.frame, shape.start.frame);
  visit(command.start.time, shape.start.time);
  visit(command.start.moved, shape.start.moved);
  visit(command.end.moved, command.start.moved);
  visit(command.end.frame, command.start.frame);
  visit(command.end.time, command.start.time);
  visit(command.cdb_place.frame, command.start.frame);
  visit(command.cdb_place.offset, shape.cdb_place.offset);
  visit(command.tag, shape.tag);
  if (command.sequence) visit(*command.sequence, *shape.sequence);
  if (command.first_ref_tag)
    visit(*command.first_ref_tag, command.lba.value_or(pi::Lba{}).value & UINT32_MAX);
  if (command.tags) visit(command.tags->initial_ref_tag, command.first_ref_tag.value_or(0));
}

bool has_shape(const events::Command& command, const events::Command& shape) {
  events::Command likened = command;
  const auto liken = [](auto& own, const auto& other) {
    if (own && other) own = other;
  };
  liken(likened.lba, shape.lba);
  liken(likened.sequence, shape.sequence);
  liken(likened.first_ref_tag, shape.first_ref_tag);
  if (likened.tags && shape.tags) likened.tags->initial_ref_tag = shape.tags->initial_ref_tag;
  likened.number = shape.number;
  likened.start = shape.start;
  likened.end = shape.end;
  likened.cdb_place = {shape.cdb_place.frame, shape.cdb_place.offset, command.cdb_place.length};
  likened.tag = shape.tag;
  likened.cdb_bytes = shape.cdb_bytes;
  return likened == shape;
}

std::size_t shape_hash(const events::Command& command) {
  std::size_t hash = 0;
  for (const std::uint64_t value : std::initializer_list<std::uint64_t>{
           command.device, command.nexus, command.cdb_bytes[0], command.transfer_length,
           command.blocks.value_or(0), command.protect.value_or(0), command.status.value_or(0xFF),
           command.intervals, command.escaped, command.unverified, command.cdb_place.length}) {
    hash = (hash ^ value) * 0x100'0000'01B3U;
  }
  return hash;
}

std::size_t memory_of(const events::Command& command) {
  constexpr std::size_t worded = 400;  // A finding or diagnosis with its sentences.
  return sizeof command + command.findings.size() * sizeof(events::Finding) +
         (command.command_findings.size() + command.diagnoses.size()) * worded +
         command.unverified_runs.size() * sizeof(events::UnverifiedRun) +
         (command.extents.size() + command.erased.size()) * sizeof(Range) +
         command.relies_on.size() * sizeof(events::CommandNumber);
}

// As an optional that the packer or unpacker may find empty.
template <typename Coder, typename Optional>
void code_optional(Coder& coder, Optional& optional, std::uint64_t near = 0) {
  bool present = optional.has_value();
  coder.number(present);
  if (!present) return;
  using Value = typename std::remove_const_t<Optional>::value_type;
  if constexpr (!std::is_const_v<Optional>) optional.emplace();
  coder.number(*optional, static_cast<Value>(near));
}

template <typename Coder, typename Run>
void code_run(Coder& coder, Run& run, const events::Command& command) {
  auto& first = run.first;
  coder.number(run.count);
  coder.number(run.per_block);
  coder.number(first.direction);
  coder.number(first.index);
  coder.number(first.lba.value, command.lba.value_or(pi::Lba{}).value);
  coder.number(first.interval);
  coder.number(first.buffer_offset);
  coder.number(first.data_length, 512);
  code_optional(coder, first.tape_method);
  if (first.tape_method) {
    coder.number(first.crc);
    coder.number(first.expected_crc, first.crc);
    return;
  }
  coder.number(first.format.metadata_length);
  coder.number(first.format.guard_bits);
  coder.number(first.format.storage_tag_bits);
  coder.number(first.format.pi_first);
  coder.number(first.escaped);
  coder.number(first.tuple.guard);
  coder.number(first.expected_guard, first.tuple.guard);
  code_optional(coder, first.expected_ref_tag, command.first_ref_tag.value_or(0));
  code_optional(coder, first.expected_app_tag);
  code_optional(coder, first.expected_storage_tag);
}

}  // namespace

std::size_t CommandShapes::shape_of(const events::Command& command) {
  // One with findings or a list of ranges is unlike any other.
  if (command.findings.empty() && command.command_findings.empty() && command.extents.empty() &&
      command.erased.empty()) {
    const auto [latest, fresh] = latest_by_hash_.try_emplace(shape_hash(command));
    if (!fresh && has_shape(command, shapes_[latest->second])) return latest->second;
    latest->second = shapes_.size();
  }
  shapes_.push_back(command);
  memory_ += memory_of(command);
  return shapes_.size() - 1;
}

void CommandShapes::pack(const events::Command& command, Packer& packer) {
  const std::size_t id = shape_of(command);
  const events::Command& shape = shapes_[id];
  packer.number(id);
  visit_particulars(command, shape, [&](const auto& value, auto near) { packer.number(value, near); });
  std::uint64_t changed = 0;
  for (std::size_t at = 0; at < command.cdb_bytes.size(); ++at) {
    if (command.cdb_bytes[at] != shape.cdb_bytes[at]) changed |= std::uint64_t{1} << at;
  }
  packer.number(changed);
  for (std::size_t at = 0; at < command.cdb_bytes.size(); ++at) {
    if ((changed >> at & 1U) != 0) packer.number(command.cdb_bytes[at], shape.cdb_bytes[at]);
  }
}

events::Command CommandShapes::unpack(Unpacker& unpacker) const {
  std::size_t id = 0;
  unpacker.number(id);
  const events::Command& shape = shapes_[id];
  events::Command command = shape;
  visit_particulars(command, shape, [&](auto& value, auto near) { unpacker.number(value, near); });
  std::uint64_t changed = 0;
  unpacker.number(changed);
  for (std::size_t at = 0; at < command.cdb_bytes.size(); ++at) {
    if ((changed >> at & 1U) != 0) unpacker.number(command.cdb_bytes[at], shape.cdb_bytes[at]);
  }
  return command;
}

CommandShapes::Peek CommandShapes::peek(Unpacker unpacker) const {
  std::size_t id = 0;
  unpacker.number(id);
  Peek found{shapes_[id], shapes_[id].lba};
  if (found.lba) unpacker.number(found.lba->value, found.lba->value);
  return found;
}

bool IntervalRun::take(const events::Interval& interval) {
  if (first.tape_method) return false;
  if (per_block == 0 && interval.interval == 0 && interval.lba.value == first.lba.value + 1)
    per_block = first.interval + count;
  events::Interval next = at(count);
  next.expected_guard =
      first.expected_guard == first.tuple.guard ? interval.tuple.guard : first.expected_guard;
  const auto fields = [](const events::Interval& each) {
    return std::tie(each.direction, each.index, each.lba, each.interval, each.buffer_offset, each.data_length,
                    each.format, each.escaped, each.expected_guard, each.expected_ref_tag,
                    each.expected_app_tag, each.expected_storage_tag, each.tape_method);
  };
  if (fields(next) != fields(interval)) return false;
  ++count;
  return true;
}

events::Interval IntervalRun::at(std::uint32_t position) const {
  events::Interval interval = first;
  interval.index += position;
  interval.buffer_offset += std::uint64_t{position} * first.wire_length();
  interval.interval += position;
  if (per_block != 0) {
    interval.lba.value += interval.interval / per_block;
    interval.interval %= per_block;
  }
  if (interval.expected_ref_tag) *interval.expected_ref_tag += position;
  return interval;
}

void IntervalRun::read_trailer(events::Interval& interval, Bytes trailer) const {
  if (interval.tape_method) return;
  interval.tuple = interval.format.read(trailer);
  if (first.expected_guard == first.tuple.guard) interval.expected_guard = interval.tuple.guard;
}

void IntervalRun::pack(Packer& packer, const events::Command& command) const {
  code_run(packer, *this, command);
}

void IntervalRun::unpack(Unpacker& unpacker, const events::Command& command) {
  code_run(unpacker, *this, command);
}

}  // namespace t10pi::scan
