#include "dump/geometry.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "dump/layout_search.h"
#include "dump/tag_search.h"
#include "dump/tape_search.h"

namespace t10pi::dump {
namespace {

using Order = TagSurvey::Order;
using pi::ProtectionType;

bool may_be_tape(const Files& files, const units::FormatOverride& given) {
  return !files.has_pi_file() && !given.type && !given.intervals_per_block && !given.metadata_length &&
         !given.guard_bits && !given.pi_first;
}

std::optional<Geometry> tape_geometry(Files& files, const units::FormatOverride& given) {
  const std::optional<FoundTape> found = search_tape(files.data(), given);
  if (found && !found->is_regular && !given.block_length) {
    files.fail(fmt::format(
        "a block of {} bytes ends with its tape CRC, but the others do not; either the blocks "
        "differ in length, which a dump does not record, or they are bad: --block-length {} checks them",
        found->block_length, found->block_length));
  }
  if (!found && !(given.tape_method && given.block_length)) return std::nullopt;
  return Geometry{.layout = {found ? found->block_length : *given.block_length},
                  .tape_method = found ? found->method : *given.tape_method,
                  .basis = found ? "CRCs that verify" : ""};
}

Geometry disk_geometry(const Files& files, const FoundLayout& found) {
  if (found.rival && files.has_pi_file() && !files.sizes_fit(found.layout))
    files.fail(
        "its size and the PI file's fit no layout, and no guard verifies; check that the two files belong "
        "together");
  if (found.rival) {
    files.fail(
        fmt::format("the layout is ambiguous: blocks of {} fit as well as blocks of {}; choose with "
                    "--block-length, --metadata-length, --guard-bits and --pi-first",
                    layout_text(found.layout), layout_text(*found.rival)));
  }
  constexpr std::array<std::string_view, 3> bases{"escaped tuples", "reference tags that count up",
                                                  "guards that verify"};
  return {.layout = found.layout, .basis = bases.at(static_cast<std::size_t>(found.proof))};
}

// Nothing bears the options out.
Geometry geometry_as_given(Files& files, const units::FormatOverride& given) {
  Geometry geometry{.layout = usual_layout(files, given)};
  const std::optional<FoundLayout> other = search_layout(files, {}, 1);
  if (other && other->proof == Proof::guards) {
    geometry.warnings.push_back(
        {WarningKind::format_conflict,
         {},
         fmt::format(
             "The options give blocks of {}, but the guards verify for blocks of {}. The options win.",
             layout_text(geometry.layout), layout_text(other->layout))});
  }
  return geometry;
}

[[noreturn]] void fail_for_want_of_pi(const Files& files, const units::FormatOverride& given) {
  if (given.tape_method)
    files.fail("no block ends with its tape CRC; give --block-length to check it all the same");
  if (files.has_pi_file()) {
    files.fail(
        "no layout makes the guards or tags of the PI file fit the data; check that the two files belong "
        "together, or give --block-length to check them all the same");
  }
  files.fail(
      "no protection information was found between its blocks; name the file that holds it with --pi-file, "
      "or "
      "give --block-length to check it all the same");
}

Geometry find_layout(Files& files, const units::FormatOverride& given) {
  const std::optional<FoundLayout> found = given.tape_method ? std::nullopt : search_layout(files, given);
  if (found && found->proof != Proof::escapes &&
      !(found->rival && found->proof == Proof::tags && given.block_length))
    return disk_geometry(files, *found);
  if (given.tape_method || (may_be_tape(files, given) && !(found && files.sizes_fit(found->layout)))) {
    if (std::optional<Geometry> tape = tape_geometry(files, given)) return *tape;
  }
  const bool is_settled =
      found && given.block_length && (found->layout.tuple.metadata_length == 8 || given.guard_bits);
  if (found && found->proof == Proof::escapes && !files.is_within_reach() && !is_settled) {
    files.fail(
        "its first 64 MiB were never written, and a pipe or compressed file is searched no further; give "
        "--block-length, --metadata-length, --guard-bits and --first-lba");
  }
  if (found) return disk_geometry(files, {found->layout, found->proof});
  if (!given.block_length) fail_for_want_of_pi(files, given);
  return geometry_as_given(files, given);
}

void warn_of_unchecked_tags(Geometry& geometry, Order order) {
  const char* const finding = order == Order::none_seen  ? "are not set in the blocks that were searched"
                              : order == Order::constant ? "are all alike"
                                                         : "do not count up";
  geometry.warnings.push_back(
      {WarningKind::unchecked_tags,
       {},
       fmt::format(
           "The reference tags {}, as they may under type 3, and are not checked. For type 1, give --type 1 "
           "and --first-lba.",
           finding)});
}

// A wide tuple may share its tag space with a storage tag, whose width a dump does not tell. Where only the
// low 32 bits make sense as LBAs, the rest is taken for that.
void set_storage_tag_aside(Files& files, std::optional<std::uint64_t> first_lba, pi::Layout& layout) {
  constexpr std::uint64_t largest_likely_lba = std::uint64_t{1} << 40U;
  const auto counts_lbas = [&](const pi::Layout& trial) {
    const TagSurvey survey = survey_tags(files, trial);
    return survey.order == Order::counting &&
           (first_lba ? survey.first_tag == trial.tuple.ref_tag({*first_lba})
                      : survey.first_tag < largest_likely_lba);
  };
  pi::Layout narrow = layout;
  narrow.tuple.storage_tag_bits = static_cast<std::uint8_t>(layout.tuple.tag_space_bits() - 32);
  if (narrow != layout && !counts_lbas(layout) && counts_lbas(narrow)) layout = narrow;
}

void settle_tags(Files& files, std::optional<std::uint64_t> first_lba, Geometry& geometry) {
  if (geometry.type == ProtectionType::type3) return;
  set_storage_tag_aside(files, first_lba, geometry.layout);
  // Type 2's tags start where the writer chose.
  const bool follows_lba = first_lba && geometry.type != ProtectionType::type2;
  if (follows_lba && geometry.type) {
    geometry.first_ref_tag = first_lba;
    return;
  }

  const TagSurvey survey = survey_tags(files, geometry.layout);
  if (follows_lba && survey.order != Order::constant) {
    geometry.first_ref_tag = first_lba;
  } else if (survey.order == Order::counting) {
    geometry.first_ref_tag = survey.first_tag;
    if (!first_lba) geometry.first_lba = survey.first_tag;
    if (!first_lba) geometry.first_lba_basis = "from the tags";
  } else if (survey.order == Order::in_runs && !survey.some_equal_index &&
             geometry.type != ProtectionType::type2) {
    files.fail(
        "the first LBA is ambiguous: the reference tags count up from several starts; give --first-lba, or "
        "--type 3 to leave them unchecked");
  } else if (geometry.type == ProtectionType::type1 || (!first_lba && survey.some_equal_index)) {
    geometry.first_ref_tag = 0;
  } else {
    const bool all_escaped =
        survey.order == Order::none_seen && !survey.has_zero_tuples && files.is_within_reach();
    if (!all_escaped) warn_of_unchecked_tags(geometry, survey.order);
    return;
  }
  if (!geometry.type && survey.order != Order::none_seen) geometry.type = ProtectionType::type1;
}

}  // namespace

std::uint64_t Geometry::blocks_per_stretch() const {
  return std::max<std::uint64_t>(1, window_length / layout.block_length);
}

events::Unit Geometry::unit() const {
  pi::Format format = pi::Format::of(layout);
  format.type = type;
  format.metadata_length = layout.tuple.metadata_length;
  format.guard_bits = layout.tuple.guard_bits;
  format.pi_first = layout.tuple.pi_first;
  events::Unit unit =
      tape_method ? events::Unit{.block_length = layout.block_length} : events::Unit::of(format);
  unit.transport = transport::Protocol::file;
  unit.tape_method = tape_method;
  unit.source = source;
  unit.basis = basis;
  if (!tape_method) unit.first_lba = first_lba;
  unit.first_lba_basis = first_lba_basis;
  return unit;
}

bool shows_pi(Files& files, const units::FormatOverride& given) {
  const std::optional<FoundLayout> found = search_layout(files, given, 1);
  if (found && found->proof == Proof::guards) return true;
  return !files.has_pi_file() && search_tape(files.data(), given).has_value();
}

Geometry find_geometry(Files& files, const units::FormatOverride& given,
                       std::optional<std::uint64_t> first_lba) {
  if (given.tape_method && files.has_pi_file())
    files.fail("tape blocks have no PI file; each ends with its CRC");
  if (files.looks_packed() && !shows_pi(files, given)) files.unpack();

  Geometry geometry = find_layout(files, given);
  if (given.block_length) geometry.source = events::Source::user;
  geometry.first_lba = first_lba.value_or(0);
  geometry.first_lba_basis = first_lba ? "from the options" : "assumed";
  geometry.type = given.type;
  if (!geometry.tape_method) settle_tags(files, first_lba, geometry);
  files.stop_holding();
  return geometry;
}

}  // namespace t10pi::dump
