#include "plan/block_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/limits.h"

namespace t10pi::plan {
namespace {

using events::Direction;
using events::UnverifiedReason;
using pi::ProtectionType;
using units::Remark;

units::WireBlock wire_block_of(const BlockInputs& in) {
  return wire_block(in.request, in.length(main_direction(in.request)));
}

std::optional<Remark> explain_misfit(const BlockInputs& in) {
  const auto length = wire_block_of(in);
  const pi::Format& user = in.disk.user();
  if (!length) return std::nullopt;
  if (std::has_single_bit(*length)) {
    return Remark{
        Remark::Topic::odd_length, WarningKind::format_conflict,
        fmt::format("Command {} asks for PI, but moves {} bytes a block, which seems to leave it out.",
                    in.command.number, *length)};
  }
  if (!user.block_length || !in.disk.layouts_for(*length, user).empty()) return std::nullopt;
  return Remark{Remark::Topic::odd_length, WarningKind::format_conflict,
                fmt::format("The options give {} blocks of {} bytes, but command {} moves {} for each.",
                            in.command.unit_name(), *user.block_length, in.command.number, *length)};
}

Obstacle too_short(const BlockInputs& in, std::uint64_t length, std::uint64_t blocks) {
  Obstacle obstacle{UnverifiedReason::length_mismatch};
  const pi::Layout layout = *in.format.layout();
  const bool leaves_out_pi = length % blocks == 0 && length / blocks == layout.block_length;
  if ((in.disk.user().block_length || in.disk.user().intervals_per_block) && !leaves_out_pi) {
    obstacle.remark = {Remark::Topic::option_conflict, WarningKind::format_conflict,
                       fmt::format("The options make {} \"{}\", but its transfers are too short for that.",
                                   in.command.unit_name(), in.format.text())};
  } else if (const pi::Format declared = in.disk.declared(); declared.type && declared.block_length) {
    obstacle.violation = short_transfer(length, blocks, layout);
  }
  return obstacle;
}

bool tags_have_meaning(const BlockInputs& in, Direction direction) {
  const pi::Format& format = in.format;
  if (buffer_of(in.request, direction).xored) return false;
  if (!format.type) return !in.request.has_tag_fields;
  return in.request.suits(*format.type) &&
         (format.type != ProtectionType::type1 || format.intervals_per_block == 1U);
}

std::optional<std::uint64_t> first_ref_tag(const BlockInputs& in, const block::Extent& extent,
                                           const pi::TupleFormat& tuple) {
  const std::uint64_t of_lba = tuple.ref_tag({extent.lba.value});
  const auto given = extent.tags ? std::optional(tuple.ref_tag(extent.tags->initial)) : std::nullopt;
  if (in.format.type == ProtectionType::type2) return given;
  if (in.format.type != ProtectionType::type1) return std::nullopt;
  if (!given || given == of_lba || in.disk.declared().type) return of_lba;
  // Tags that have equalled the LBA so far may be type 2 all the same.
  return in.request.duties.ref_tag == pi::Duty::must ? given : std::nullopt;
}

}  // namespace

units::WireBlock wire_block(const block::Request& request, std::uint64_t length) {
  const std::uint64_t blocks = buffer_of(request, main_direction(request)).blocks;
  if (request.is_scattered() || length == 0 || length % blocks != 0) return std::nullopt;
  return length / blocks;
}

bool hides_storage_tag(const BlockInputs& in) {
  return !in.format.storage_tag_bits && (in.format.guard_bits == 32 || in.uses_storage_tags);
}

std::optional<Obstacle> format_obstacle(const BlockInputs& in) {
  const auto layout = in.format.layout();
  if (in.format.type == ProtectionType::none) return Obstacle{UnverifiedReason::not_formatted};
  if (!layout) return Obstacle{.remark = explain_misfit(in)};
  if (!layout->legal()) return Obstacle{};
  if (layout->interval_length() > limits::interval_bytes ||
      std::ranges::max(in.lengths) > limits::transfer_bytes)
    return Obstacle{UnverifiedReason::limit_reached};
  return std::nullopt;
}

std::optional<Obstacle> length_obstacle(const BlockInputs& in) {
  const pi::Layout layout = *in.format.layout();
  for (const Direction direction : {Direction::read, Direction::write}) {
    const block::Buffer& buffer = buffer_of(in.request, direction);
    const std::uint64_t blocks = buffer.blocks + in.request.scattered_data_offset;
    const Direction other = direction == Direction::read ? Direction::write : Direction::read;
    if (buffer.has_pi && in.length(direction) == 0 && in.length(other) != 0 &&
        buffer_of(in.request, other).blocks == 0)
      return Obstacle{UnverifiedReason::length_mismatch, wrong_direction(in.request, in.length(other))};
    if (buffer.has_pi && in.length(direction) / layout.wire_block() < blocks)
      return too_short(in, in.length(direction), blocks);
  }
  // A buffer larger than needed is legal, but may also mean that the format is not what it seems.
  if (in.layout_verifies || !in.disk.suggests_another_layout(wire_block_of(in), layout)) return std::nullopt;
  return Obstacle{UnverifiedReason::length_mismatch};
}

check::Plan plan_buffer(const BlockInputs& in, Direction direction,
                        std::span<const block::Extent> scattered) {
  using AppTags = check::Plan::AppTags;
  const block::Request& request = in.request;
  const bool checks_tags = tags_have_meaning(in, direction);
  check::Plan plan{.layout = *in.format.layout(),
                   .type = in.format.type,
                   .hashes = in.hashes,
                   .keeps_tags = in.ato == true && !request.always_tagged && checks_tags,
                   .tallies_tags = checks_tags && !in.format.type};
  pi::TupleFormat& tuple = plan.layout.tuple;
  if (hides_storage_tag(in)) tuple.storage_tag_bits = static_cast<std::uint8_t>(tuple.tag_space_bits() - 16);
  const std::uint64_t storage_mask =
      in.storage_tag_mask & pi::low_bits(in.format.storage_tag_bits.value_or(0));
  if (in.ato != false && in.control.atmpe) plan.app_tag_ranges = in.control.app_tag_ranges;
  if (checks_tags && in.ato != false &&
      (request.has_tag_fields || request.always_tagged || plan.app_tag_ranges))
    plan.app_tags = in.ato ? AppTags::compared : AppTags::counted;

  std::uint64_t index = std::uint64_t{request.scattered_data_offset} * plan.layout.intervals_per_block;
  const auto add = [&](const block::Extent& extent, bool is_ignored) {
    check::Segment segment{
        .first_index = index, .lba = extent.lba, .blocks = extent.blocks, .is_ignored = is_ignored};
    if (checks_tags) segment.first_ref_tag = first_ref_tag(in, extent, tuple);
    if (extent.tags) {
      segment.app_tag = {extent.tags->app_tag, extent.tags->app_tag_mask};
      segment.storage_tag = {tuple.storage_tag(extent.tags->initial), storage_mask};
    }
    plan.segments.push_back(segment);
    index += extent.blocks * plan.layout.intervals_per_block;
  };
  if (request.operation == block::Operation::compare_and_write) {
    add({request.lba, request.blocks}, true);
    add({request.lba, request.blocks}, false);
  } else if (request.is_scattered()) {
    for (const block::Extent& extent : scattered) add(extent, false);
  } else {
    add({request.lba, buffer_of(request, direction).blocks, request.tags}, false);
  }
  return plan;
}

std::optional<check::Plan> plan_contents(const block::Request& request, std::uint64_t length,
                                         const pi::Format& known) {
  const bool is_read = request.operation == block::Operation::read;
  const std::uint64_t blocks = is_read ? request.in.blocks : request.out.blocks;
  const bool compares = request.operation == block::Operation::compare_and_write;
  if (!(is_read || compares || request.operation == block::Operation::write) || blocks == 0 || length == 0 ||
      length > limits::transfer_bytes)
    return std::nullopt;
  std::uint64_t stride = length % blocks == 0 ? length / blocks : 0;
  const std::uint64_t block_length =
      known.block_length.value_or(request.always_tagged ? std::bit_floor(stride) : stride);
  // In NVMe metadata may follow each block. In SCSI the buffer may only be longer than needed.
  if (!request.always_tagged) stride = length / blocks >= block_length ? block_length : 0;
  if (block_length == 0 || block_length > limits::interval_bytes || stride < block_length ||
      stride - block_length > 0xFFFF)
    return std::nullopt;
  const pi::TupleFormat metadata{.metadata_length = static_cast<std::uint16_t>(stride - block_length),
                                 .pi_first = true};
  return check::Plan{.layout = {static_cast<std::uint32_t>(block_length), 1, metadata},
                     .segments = {{.lba = request.lba, .blocks = blocks}},
                     .has_tuples = false,
                     .hashes = true};
}

}  // namespace t10pi::plan
