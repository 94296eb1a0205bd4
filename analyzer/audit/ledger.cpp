#include "audit/ledger.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"

namespace t10pi::audit {
namespace {

constexpr std::size_t most_in_flight = 1024;
constexpr std::size_t most_older_versions = 7;
// With their container nodes and the allocator's overhead.
constexpr std::size_t extent_bytes = 160;
constexpr std::size_t write_bytes = 128;
constexpr std::size_t version_bytes = 32;

void widen(Range& hull, Range more) {
  hull = hull.empty() ? more : Range{std::min(hull.begin, more.begin), std::max(hull.end, more.end)};
}

std::size_t footprint(const Ledger::Write& write) {
  return write_bytes + write.guards.size() * sizeof(std::uint16_t);
}

}  // namespace

void Ledger::Space::note_activity(Activity activity) {
  auto* slot = std::ranges::find(latest_, activity.connection, &Activity::connection);
  if (slot == latest_.end()) slot = std::ranges::min_element(latest_, {}, &Activity::frame);
  if (activity.frame > slot->frame) *slot = activity;
}

void Ledger::begin(Access& access, std::shared_ptr<Space> space, Range lbas, Use use,
                   std::uint64_t connection, FrameNumber frame) {
  access.space_ = std::move(space);
  access.lbas_ = lbas;
  access.writes_ = use != Use::read;
  access.connection_ = connection;
  Space& shared = *access.space_;
  access.listed_ = use != Use::write_anywhere && shared.in_flight_.size() < most_in_flight;
  access.blinds_ = access.writes_ && !access.listed_;
  blind_writes_ += access.blinds_;
  access.doubts_ = doubts_;

  // A connection that waited behind a hole delivers its commands after later ones of other connections.
  const bool is_late = std::ranges::any_of(shared.latest_, [&](const Space::Activity& other) {
    return other.connection != connection && other.frame > frame;
  });
  shared.note_activity({connection, frame});
  if (is_late || !access.listed_) access.raced_ = lbas;
  if (!access.listed_) return;

  for (Access* other : shared.in_flight_) {
    const Range overlap = lbas.overlap(other->lbas_);
    if (overlap.empty()) continue;
    if (other->writes_) widen(access.raced_, overlap);
    if (access.writes_) widen(other->raced_, overlap);
  }
  shared.in_flight_.push_back(&access);
}

void Ledger::end(Access& access, FrameNumber frame) {
  if (!access.space_) return;
  Space& shared = *access.space_;
  if (access.listed_) shared.in_flight_.erase(std::ranges::find(shared.in_flight_, &access));
  if (blind_writes_ != 0 || access.doubts_ != doubts_) access.raced_ = access.lbas_;
  blind_writes_ -= access.blinds_;
  doubts_ += access.blinds_;
  access.changes_ = shared.changes_;
  shared.note_activity({access.connection_, frame});
}

void Ledger::recheck(Access& access) const {
  if (access.space_ && (access.doubts_ != doubts_ || access.changes_ != access.space_->changes_)) {
    access.raced_ = access.lbas_;
  }
}

void Ledger::record(const Access& access, Write write, Moment now) {
  Space& space = *access.space_;
  const Range raced = access.raced_.empty() ? Range{access.lbas_.end, access.lbas_.end} : access.raced_;
  forget(space, raced);
  const auto version = std::make_shared<const Write>(std::move(write));
  bytes_ += footprint(*version);
  add_version(space.id_, {access.lbas_.begin, raced.begin}, version);
  add_version(space.id_, {raced.end, access.lbas_.end}, version);
  release(version);
  if (bytes_ > most_bytes_) evict(now);
}

void Ledger::forget(Space& space, Range lbas) {
  ++space.changes_;
  if (lbas.empty() || extents_.empty()) return;
  const auto last = split_at(space.id_, lbas.end);
  for (auto extent = split_at(space.id_, lbas.begin); extent != last;) extent = erase(extent);
}

void Ledger::forget_everything() {
  ++doubts_;
  extents_.clear();
  by_age_.clear();
  bytes_ = 0;
}

Ledger::Extents::const_iterator Ledger::first_from(std::uint64_t space, std::uint64_t lba) const {
  const auto after = extents_.upper_bound({space, lba});
  if (after == extents_.begin()) return after;
  const auto before = std::prev(after);
  return before->first.first == space && before->second.end > lba ? before : after;
}

// Returns the first extent that begins at `lba` or later, having cut any that spans it.
Ledger::Extents::iterator Ledger::split_at(std::uint64_t space, std::uint64_t lba) {
  const auto after = extents_.lower_bound({space, lba});
  if (after == extents_.begin()) return after;
  auto& [key, before] = *std::prev(after);
  if (key.first != space || before.end <= lba) return after;
  Extent tail = before;
  tail.age = by_age_.insert(before.age, {space, lba});
  before.end = lba;
  bytes_ += extent_bytes + tail.older.size() * version_bytes;
  return extents_.emplace_hint(after, Key{space, lba}, std::move(tail));
}

void Ledger::add_version(std::uint64_t space, Range lbas, const Version& version) {
  if (lbas.empty()) return;
  auto extent = split_at(space, lbas.begin);
  for (std::uint64_t lba = lbas.begin; lba < lbas.end;) {
    const bool in_space = extent != extents_.end() && extent->first.first == space;
    const std::uint64_t next_known = in_space ? std::min(extent->first.second, lbas.end) : lbas.end;
    if (lba == next_known) {
      if (extent->second.end > lbas.end) split_at(space, lbas.end);
      push_version(extent->second, version);
      lba = extent++->second.end;
      continue;
    }
    if (!version->rejected) {
      extents_.emplace_hint(extent, Key{space, lba},
                            Extent{next_known, version, {}, by_age_.insert(by_age_.end(), {space, lba})});
      bytes_ += extent_bytes;
    }
    lba = next_known;
  }
}

void Ledger::push_version(Extent& extent, const Version& version) {
  const bool continues_history = extent.newest->device == version->device &&
                                 extent.newest->intervals_per_block == version->intervals_per_block;
  extent.older.push_back(std::exchange(extent.newest, version));
  bytes_ += version_bytes;
  while (extent.older.size() > (continues_history ? most_older_versions : 0)) {
    release(extent.older.front());
    extent.older.erase(extent.older.begin());
    bytes_ -= version_bytes;
  }
  by_age_.splice(by_age_.end(), by_age_, extent.age);
}

Ledger::Extents::iterator Ledger::erase(Extents::iterator extent) {
  release(extent->second.newest);
  for (const Version& version : extent->second.older) release(version);
  bytes_ -= extent_bytes + extent->second.older.size() * version_bytes;
  by_age_.erase(extent->second.age);
  return extents_.erase(extent);
}

// To be called just before a reference to the write is dropped.
void Ledger::release(const Version& version) {
  if (version.use_count() == 1) bytes_ -= footprint(*version);
}

void Ledger::evict(Moment now) {
  while (bytes_ > most_bytes_ && !by_age_.empty()) erase(extents_.find(by_age_.front()));
  if (std::exchange(warned_, true)) return;
  warnings_.on_warning(
      {WarningKind::ledger_evicted, now,
       fmt::format("The ledger of writes reached its {:.3g} MiB, and forgets the oldest; reads of "
                   "those blocks are not compared with them. --ledger-memory raises the limit.",
                   static_cast<double>(most_bytes_) / limits::mebibyte)});
}

std::vector<Ledger::History> Ledger::histories(const Space& space, DeviceId device, Range lbas) const {
  std::vector<History> found;
  for (auto each = first_from(space.id_, lbas.begin);
       each != extents_.end() && each->first < Key{space.id_, lbas.end}; ++each) {
    const Extent& extent = each->second;
    if (extent.newest->device != device) continue;
    History history{lbas.overlap({each->first.second, extent.end})};
    const auto add = [&history](const Write& write) {
      if (history.current == nullptr && write.rejected) history.rejected_since.push_back(&write);
      if (write.rejected) return;
      if (history.current == nullptr) {
        history.current = &write;
      } else {
        history.earlier.push_back(&write);
      }
    };
    add(*extent.newest);
    std::for_each(extent.older.rbegin(), extent.older.rend(), [&](const Version& version) { add(*version); });
    if (history.current != nullptr) found.push_back(std::move(history));
  }
  return found;
}

std::vector<const Ledger::Write*> Ledger::writes_anywhere(pi::Lba lba) const {
  constexpr int most_spaces = 32;
  std::vector<const Write*> writes;
  auto first = extents_.begin();
  for (int spaces = 0; first != extents_.end() && spaces < most_spaces; ++spaces) {
    const std::uint64_t space = first->first.first;
    const auto extent = first_from(space, lba.value);
    if (extent != extents_.end() && extent->first <= Key{space, lba.value})
      writes.push_back(extent->second.newest.get());
    first = extents_.lower_bound({space + 1, 0});
  }
  return writes;
}

const Ledger::Write* Ledger::current_write(const Space& space, DeviceId device, pi::Lba lba) const {
  const auto extent = first_from(space.id_, lba.value);
  if (extent == extents_.end() || extent->first > Key{space.id_, lba.value}) return nullptr;
  const Write& write = *extent->second.newest;
  return write.device == device && !write.rejected ? &write : nullptr;
}

}  // namespace t10pi::audit
