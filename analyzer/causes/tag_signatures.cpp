// Signatures of wrong reference tags.

#include <fmt/core.h>

#include <algorithm>

#include "base/plural.h"
#include "causes/signature.h"
#include "pi/guard.h"

namespace t10pi::causes::signature {
namespace {

constexpr std::uint32_t sector_size = 512;

// The offset by which every reference tag of the command is wrong, if there is one.
std::optional<std::int64_t> common_offset(Open open, const Circumstances& around) {
  const std::int64_t offset = tag_offset(*open.front(), around.layout.tuple);
  const bool common = open.size() == around.checked && std::ranges::all_of(open, [&](const Failure* failure) {
                        return tag_offset(*failure, around.layout.tuple) == offset;
                      });
  return common ? std::optional(offset) : std::nullopt;
}

Match tags_are(std::vector<Hit> hits, const Circumstances& around, std::string_view what,
               std::string_view meaning) {
  if (hits.empty()) return {};
  const bool guards_good =
      std::ranges::none_of(hits, [](const Hit& hit) { return hit.failure->wrong.guard; });
  const std::string_view guards = hits.size() == 1 ? " and its guard is good" : " and the guards are good";
  std::string evidence = fmt::format("{} {}{}: {}.", subject(hits.size(), around, "reference tag"), what,
                                     guards_good ? guards : "", meaning);
  return {std::move(hits), std::move(evidence)};
}

std::vector<Hit> every(Open open) {
  return hits_where(open, [](const Failure&) { return true; });
}

std::string offset_text(std::int64_t offset) {
  const auto size = static_cast<std::uint64_t>(offset);
  return fmt::format("{} too {}", offset > 0 ? size : 0 - size, offset > 0 ? "high" : "low");
}

// The write that put this interval's data at the place that its tag names.
std::optional<std::pair<pi::Lba, EarlierWrite>> rightful_owner(const Failure& failure,
                                                               const Circumstances& around) {
  const std::int64_t per_block = around.layout.intervals_per_block;
  const std::int64_t distance = tag_offset(failure, around.layout.tuple);
  const pi::Lba nearby = failure.lba + static_cast<std::uint64_t>(distance / per_block);
  std::vector<pi::Lba> places{nearby, {failure.tuple.ref_tag}};
  if (around.lbas_tagged)
    std::ranges::copy(around.lbas_tagged(failure.tuple.ref_tag), std::back_inserter(places));
  for (const pi::Lba lba : places) {
    const auto write = around.earlier_write(lba, failure.interval);
    if (write && lba != failure.lba && write->guard == failure.expected.guard) return std::pair{lba, *write};
  }
  return std::nullopt;
}

}  // namespace

Match misplaced_block(Open open, const Circumstances& around) {
  if (!around.earlier_write) return {};
  const auto has_own_data = [&](const Failure& failure) {
    const auto own = around.earlier_write(failure.lba, failure.interval);
    return own && own->guard == failure.expected.guard;
  };
  // Where the whole command is off alike, a few intervals speak for the rest.
  const std::size_t patience = common_offset(open, around) ? 4 : open.size();
  Match match;
  bool telling = false;
  const std::uint64_t of_zeros = pi::guard_of_zeros(around.layout.tuple, around.layout.covered_length());
  for (std::size_t at = 0; at < open.size() && (at < patience || telling); ++at) {
    const Failure& failure = *open[at];
    const auto owner = failure.wrong.guard ? std::nullopt : rightful_owner(failure, around);
    if (!owner) continue;
    match.hits.push_back({&failure, std::nullopt, owner->first});
    match.cited_commands.push_back(owner->second.command);
    // Zeros, or a pattern that fills both places, would match wherever they were read.
    if (telling || failure.expected.guard == of_zeros || has_own_data(failure)) continue;
    telling = true;
    const FrameNumber frame = owner->second.frame;  // A dump has none.
    match.evidence =
        fmt::format("The data and PI at LBA {} are those written to LBA {}{}.", failure.lba.value,
                    owner->first.value, frame != 0 ? fmt::format(" in frame {}", frame) : "");
  }
  if (!telling) return {};
  if (match.hits.size() > 1)
    match.evidence += fmt::format(" {} intervals are misplaced in all.", match.hits.size());
  return match;
}

Match reordered_blocks(Open open, const Circumstances& around) {
  Match match;
  for (const Failure* failure : open) {
    const std::uint64_t index =
        failure->index + static_cast<std::uint64_t>(tag_offset(*failure, around.layout.tuple));
    const auto home = std::ranges::lower_bound(
        open, index, {}, [](const Failure* other) { return std::uint64_t{other->index}; });
    if (failure->wrong.guard || home == open.end() || (*home)->expected.ref_tag != failure->tuple.ref_tag)
      continue;
    match.hits.push_back({failure, std::nullopt, (*home)->lba});
  }
  // Each must have taken the place of another.
  if (match.hits.size() != open.size()) return {};
  match.evidence = fmt::format(
      "{} valid for other blocks of the same command: the data at LBA {} belongs to LBA {}.",
      subject(open.size(), around, "tuple"), open.front()->lba.value, match.hits.front().belongs_to->value);
  return match;
}

Match tag_byte_order(Open open, const Circumstances& around) {
  const auto fits = [&](const Failure& failure) {
    return failure.tuple.ref_tag == reversed(*failure.expected.ref_tag, around.layout.tuple.ref_tag_bits());
  };
  return tags_are(hits_where(open, fits), around, "byte-reversed", "the sender used host byte order");
}

Match sector_units(Open open, const Circumstances& around) {
  const std::uint32_t sectors = around.layout.block_length / sector_size;
  if (sectors < 2) return {};
  const pi::TupleFormat& format = around.layout.tuple;
  std::vector<Hit> hits = hits_where(open, [&](const Failure& failure) {
    return failure.tuple.ref_tag == format.ref_tag({around.first_lba.value * sectors + failure.index}) ||
           failure.tuple.ref_tag == format.ref_tag({failure.lba.value * sectors + failure.interval});
  });
  if (hits.size() != open.size()) return {};
  return tags_are(std::move(hits), around, fmt::format("counted from {} times the LBA", sectors),
                  "the sender counts 512-byte sectors, not blocks");
}

Match constant_tag(Open open, const Circumstances& around) {
  const std::uint64_t tag = open.front()->tuple.ref_tag;
  std::vector<Hit> hits =
      hits_where(open, [&](const Failure& failure) { return failure.tuple.ref_tag == tag; });
  // One interval may expect that very value.
  if (hits.size() < 2 || hits.size() != open.size() || hits.size() + 1 < around.checked) return {};
  return tags_are(std::move(hits), around, fmt::format("{:08X}h", tag),
                  "they were never filled in, or follow type 3");
}

// Each piece's tag has moved on by all the blocks before it once more, or by their sectors in place of them.
Match split_io_seed(Open open, const Circumstances& around) {
  const auto offset = common_offset(open, around);
  if (!offset || offset == around.known_offset) return {};
  const auto advanced = static_cast<std::uint64_t>(*offset);
  const std::uint64_t extra_sectors = around.layout.block_length / sector_size - 1;
  std::uint64_t blocks = 0;
  std::vector<std::uint64_t> pieces;
  for (const Neighbour& piece : around.preceding) {
    blocks += piece.blocks;
    pieces.push_back(piece.command);
    if (piece.failed || (advanced != blocks && advanced != blocks * extra_sectors)) continue;
    Match match = tags_are(
        every(open), around, offset_text(*offset),
        fmt::format(
            "the command follows {} {}, so the tag was probably advanced wrongly when a large I/O was split",
            pieces.size() == 1 ? "a good one of"
                               : fmt::format("{} others that begin with a good one and have", pieces.size()),
            counted(blocks, "block")));
    match.cited_commands = std::move(pieces);
    return match;
  }
  return {};
}

Match constant_offset(Open open, const Circumstances& around) {
  const auto offset = common_offset(open, around);
  // Any single wrong tag is off by some constant.
  if (!offset || (open.size() < 2 && offset != around.known_offset)) return {};
  const bool read_of_type2 = !around.is_write && around.type == pi::ProtectionType::type2;
  // The tags of type 2 are the writer's choice, so for blocks that the capture did not see written any offset
  // fits.
  if (read_of_type2 && open.size() > 1 &&
      !(around.earlier_write && around.earlier_write(open.front()->lba, 0)))
    return {};
  return tags_are(every(open), around, offset_text(*offset),
                  read_of_type2 ? "the blocks were probably written with another initial tag"
                                : "a partition offset was probably not applied");
}

Match foreign_tag_scheme(Open open, const Circumstances& around) {
  if (around.is_write || around.type != pi::ProtectionType::type2) return {};
  std::vector<Hit> hits = hits_where(open, [](const Failure& failure) { return !failure.wrong.guard; });
  if (hits.size() < 2 || hits.size() != around.checked) return {};
  return tags_are(std::move(hits), around, "unlike what the CDB expects",
                  "the blocks were probably written under another tag scheme");
}

}  // namespace t10pi::causes::signature
