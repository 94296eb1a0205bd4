#include "engine/format_inference.h"

#include <bit>

#include "base/limits.h"
#include "pi/check.h"
#include "pi/guard.h"
#include "pi/interval_cursor.h"

namespace t10pi::engine {
namespace {

constexpr std::uint32_t shortest_inferred_interval = 32;
constexpr std::uint64_t votes_for_type1 = 3;

}  // namespace

void TagTally::add(pi::Lba lba, std::uint32_t ref_tag) {
  // At LBA 0, a tag that was never filled in would pass for type 1.
  if (static_cast<std::uint32_t>(lba.value) == 0) return;
  ++tags_;
  equal_lba_ += ref_tag == static_cast<std::uint32_t>(lba.value);
}

TagTally::Vote TagTally::vote() const {
  if (tags_ == 0) return Vote::none;
  return equal_lba_ * 2 >= tags_ ? Vote::equal_lba : Vote::other;
}

Probe probe_layout(pi::Layout layout, const scsi::BlockCommand& command, transport::Direction direction,
                   std::span<const HeldData> data) {
  Probe probe{layout};
  const bool xored = (direction == transport::Direction::read ? command.in : command.out).xored;
  const auto weigh = [&](const pi::WholeInterval& whole) {
    const pi::Tuple tuple = whole.tuple();
    const std::uint16_t crc = pi::t10_crc(whole.data());
    ++probe.intervals;
    const bool guard_tells = crc == tuple.guard && crc != 0;
    if (pi::is_escaped(tuple, std::nullopt)) {
      probe.matches += guard_tells;
      return;
    }
    // Both halves of a COMPARE AND WRITE begin at the LBA.
    const std::uint64_t index =
        whole.index % (std::max<std::uint64_t>(command.blocks, 1) * layout.intervals_per_block);
    const pi::Lba lba = command.lba + index / layout.intervals_per_block;
    const auto tag =
        static_cast<std::uint32_t>(command.tags ? command.tags->initial_ref_tag + index : lba.value);
    const bool tag_applies = !xored && (command.tags || layout.intervals_per_block == 1);
    probe.matches += guard_tells || (tag_applies && tag != 0 && tuple.ref_tag == tag);
    probe.failures += crc != tuple.guard;
    if (tag_applies) probe.tags.add(lba, tuple.ref_tag);
  };
  Budget memory(limits::resynchronising_bytes);
  pi::IntervalCursor cursor(layout.wire_interval(), memory);
  for (const HeldData& piece : data) {
    if (piece.direction == direction) cursor.feed(piece.offset, piece.chunk.view(), weigh);
  }
  return probe;
}

std::vector<pi::Layout> layouts_for(std::uint64_t wire_block, const scsi::Format& known) {
  std::vector<pi::Layout> layouts;
  const std::uint32_t most =
      known.type == pi::ProtectionType::type1 && !known.intervals_per_block ? 1 : 1U << 15U;
  for (std::uint32_t count = 1; count <= most && std::uint64_t{count} * pi::Tuple::size < wire_block;
       count *= 2) {
    const pi::Layout layout{static_cast<std::uint32_t>(wire_block - std::uint64_t{count} * pi::Tuple::size),
                            count};
    const bool fits_known = !known.contradicts({std::nullopt, layout.block_length, count});
    const bool sensible = known.block_length || layout.interval_length() >= shortest_inferred_interval;
    if (layout.legal() && fits_known && sensible && layout.interval_length() <= limits::interval_bytes) {
      layouts.push_back(layout);
    }
  }
  return layouts;
}

bool is_common(pi::Layout layout) {
  return std::has_single_bit(layout.block_length) && layout.interval_length() >= 256;
}

void FormatInference::adopt(pi::Layout layout) {
  format_.block_length = layout.block_length;
  format_.intervals_per_block = layout.intervals_per_block;
}

void FormatInference::weigh_layout(const Probe& probe) {
  if (format_.layout() || probe.intervals == 0) return;
  // One guard in 65536 matches by chance, so many failures need more matches against them.
  const std::uint64_t needed =
      (is_common(probe.layout) || suggested_ == probe.layout ? 1 : 2) + probe.failures / 64;
  if (probe.matches >= needed) {
    adopt(probe.layout);
  } else if (probe.matches != 0) {
    suggested_ = probe.layout;
  } else if (probe.failures == 0 && is_common(probe.layout)) {
    unrefuted_ = probe.layout;
  }
}

void FormatInference::weigh_type(const scsi::BlockCommand& command, TagTally::Vote vote) {
  if (format_.type) return;
  if (command.has_tag_fields) {
    format_.type = pi::ProtectionType::type2;
    return;
  }
  equal_lba_ += vote == TagTally::Vote::equal_lba;
  other_ += vote == TagTally::Vote::other;
  if (equal_lba_ >= votes_for_type1 && equal_lba_ >= 2 * other_) {
    format_.type = pi::ProtectionType::type1;
  }
}

void FormatInference::conclude() {
  if (!format_.layout() && unrefuted_) adopt(*unrefuted_);
  if (format_.type || gave_up_on_type_) return;
  // Other tags may be type 1 gone wrong, or type 3; a tie must not raise an alarm.
  if (equal_lba_ > other_) format_.type = pi::ProtectionType::type1;
  gave_up_on_type_ = !format_.type;
}

std::string_view FormatInference::basis() const {
  if (format_.type == pi::ProtectionType::type1) return "transfer lengths, and tags that equal the LBA";
  if (format_.type == pi::ProtectionType::type2) return "transfer lengths, and 32-byte CDBs";
  return format_.layout() ? "transfer lengths, and guards that verify" : "transfer lengths";
}

}  // namespace t10pi::engine
