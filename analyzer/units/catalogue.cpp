#include "units/catalogue.h"

#include <fmt/core.h>

#include <bit>

namespace t10pi::units {
namespace {

using events::Source;

bool is_outdated(const LogicalUnit& unit) { return unit.listing.generation != unit.disk.generation(); }

}  // namespace

events::UnitId Catalogue::list_disk(LogicalUnit& unit, const pi::Format& format, bool carries_pi,
                                    Moment now) {
  warn_of_conflict(unit, now);
  Listing& listing = unit.listing;
  const events::Unit entry = unit.disk.describe(format, now.frame);
  bool replaces_latest = false;
  if (listing.latest && !listing.latest->tape_method) {
    const pi::Format latest = listing.latest->format();
    const pi::Format wanted = entry.format();
    const bool says_less = !wanted.contradicts(latest) && latest.or_else(wanted) == latest;
    const bool says_more = !wanted.contradicts(latest) && wanted.or_else(latest) == wanted;
    // A unit under which PI was checked goes on saying where its format came from.
    const bool better_source = entry.source == Source::observed &&
                               listing.latest->source == Source::inferred && !listing.has_checked_pi;
    if (says_less && (says_more ? !better_source : !carries_pi)) {
      listing.has_checked_pi |= carries_pi;
      return listing.latest->id;
    }
    replaces_latest = says_more && (!is_outdated(unit) || !listing.has_checked_pi);
  }
  listing.generation = unit.disk.generation();
  listing.has_checked_pi = carries_pi || (replaces_latest && listing.has_checked_pi);
  return list(unit, entry, replaces_latest);
}

events::UnitId Catalogue::list_bare_disk(LogicalUnit& unit, const block::Request& request,
                                         std::uint64_t length, Moment now) {
  pi::Format format = unit.disk.known();
  if (!format.type && unit.info.supports_pi == false) format.type = pi::ProtectionType::none;
  const std::uint64_t blocks = request.in.blocks + request.out.blocks;
  const bool is_listed = unit.listing.latest && unit.listing.latest->block_length && !is_outdated(unit);
  if (!format.block_length && !is_listed && !request.is_scattered() && blocks != 0 && length != 0 &&
      length % blocks == 0)
    format.block_length = is_nvme(unit.info.transport) ? std::bit_floor(length / blocks) : length / blocks;
  return list_disk(unit, format, false, now);
}

void Catalogue::list_if_idle(LogicalUnit& unit) {
  const ObservedFormat& observed = unit.disk.observed();
  if (unit.listing.latest || unit.info.same_as || observed.format.empty() ||
      unit.info.kind > events::DeviceKind::disk)
    return;
  list(unit, unit.disk.describe(unit.disk.known(), observed.frame), false);
}

events::UnitId Catalogue::list_tape(LogicalUnit& unit, pi::TapeMethod method, Source source,
                                    FrameNumber learned_in) {
  if (const auto& latest = unit.listing.latest; latest && latest->tape_method == method) return latest->id;
  events::Unit entry{
      .tape_method = method, .source = source, .learned_in = learned_in, .basis = "the options"};
  if (source == Source::observed) entry.basis = "the Control Data Protection mode page";
  if (source == Source::inferred) entry.basis = "the blocks' CRCs";
  return list(unit, entry, false);
}

events::UnitId Catalogue::list(LogicalUnit& unit, events::Unit entry, bool replaces_latest) {
  entry.id = replaces_latest ? unit.listing.latest->id : count_++;
  entry.device = unit.info.id;
  entry.lun = unit.info.lun;
  entry.transport = unit.info.transport;
  unit.listing.latest = entry;
  sink_.on_unit(entry);
  return entry.id;
}

void Catalogue::warn_of_conflict(LogicalUnit& unit, Moment now) {
  const ObservedFormat& observed = unit.disk.observed();
  pi::Format given = unit.disk.user();
  if (observed.format.metadata_length == observed.format.tuple().size())
    given.pi_first.reset();  // First is last.
  if (!given.contradicts(observed.format) || !unit.remarks.raise(Remark::Topic::option_conflict)) return;
  sink_.on_warning(
      {WarningKind::format_conflict, now,
       fmt::format("The options make {} \"{}\", but {} in frame {} shows \"{}\". The options win.",
                   events::unit_name(unit.info.lun, unit.info.transport), unit.disk.declared().text(),
                   observed.basis, observed.frame, observed.format.text())});
}

}  // namespace t10pi::units
