#include "ledger/ledger.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"

namespace t10pi::ledger {
namespace {

constexpr std::size_t most_in_flight = 1024;
constexpr std::size_t most_versions_compared = 8;
constexpr std::size_t allocation_overhead = 24;

void widen(Range& hull, Range more) {
  hull = hull.empty() ? more : Range{std::min(hull.begin, more.begin), std::max(hull.end, more.end)};
}

std::size_t footprint(const Write& write) {
  return sizeof(write) + allocation_overhead + write.marks.bytes();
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
  if (const auto extents = spaces_.find(shared.id_); extents != spaces_.end())
    extents->second.prefetch(lbas.begin);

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
  const Write& kept = writes_.emplace_back(std::move(write));
  const auto [extents, is_new] = spaces_.try_emplace(space.id_);
  bytes_ += footprint(kept) + (is_new ? extents->second.bytes() : 0);
  add_version(extents->second, {access.lbas_.begin, raced.begin}, kept);
  add_version(extents->second, {raced.end, access.lbas_.end}, kept);
  if (bytes_ > most_bytes_) evict(now);
}

void Ledger::forget(Space& space, Range lbas) {
  ++space.changes_;
  if (const auto extents = spaces_.find(space.id_); extents != spaces_.end())
    assign(extents->second, lbas, std::nullopt);
}

void Ledger::forget_everything() {
  ++doubts_;
  spaces_.clear();
  versions_.clear();
  writes_.clear();
  bytes_ = 0;
}

const Ledger::Version* Ledger::version(ExtentMap::Value number) const {
  return number >= first_version_ ? &versions_[number - first_version_] : nullptr;
}

void Ledger::add_version(ExtentMap& extents, Range lbas, const Write& write) {
  if (lbas.empty()) return;
  const auto add = [&](Range part, ExtentMap::Value older) {
    // A write that may not have been stored says nothing by itself.
    if (part.empty() || (write.rejected && older == 0)) return assign(extents, part, std::nullopt);
    assign(extents, part, first_version_ + versions_.size());
    versions_.push_back({&write, older});
    bytes_ += sizeof(Version);
  };
  RecycledVector<ExtentMap::Extent> continued;
  extents.for_each(lbas, [&](const ExtentMap::Extent& extent) {
    const Write& newest = *version(extent.value)->write;
    if (newest.device == write.device && newest.has_layout({write.block_length, write.intervals_per_block}))
      continued.push_back(extent);
  });
  for (const ExtentMap::Extent& extent : continued) {
    add({lbas.begin, extent.range.begin}, 0);
    add(extent.range, extent.value);
    lbas.begin = extent.range.end;
  }
  add(lbas, 0);
}

void Ledger::assign(ExtentMap& extents, Range lbas, std::optional<ExtentMap::Value> number) {
  bytes_ -= extents.bytes();
  extents.assign(lbas, number);
  bytes_ += extents.bytes();
}

// A quarter of the writes go at a time, since each round has to sweep the whole index.
void Ledger::evict(Moment now) {
  while (bytes_ > most_bytes_ && !writes_.empty()) {
    for (std::size_t count = (writes_.size() + 3) / 4; count > 0; --count) {
      for (; !versions_.empty() && versions_.front().write == &writes_.front(); ++first_version_) {
        versions_.pop_front();
        bytes_ -= sizeof(Version);
      }
      bytes_ -= footprint(writes_.front());
      writes_.pop_front();
    }
    for (auto& [id, extents] : spaces_) {
      bytes_ -= extents.bytes();
      extents.erase_values_below(first_version_);
      if (!extents.empty()) bytes_ += extents.bytes();
    }
    std::erase_if(spaces_, [](const auto& space) { return space.second.empty(); });
  }
  if (std::exchange(warned_, true)) return;
  warnings_.on_warning(
      {WarningKind::ledger_evicted, now,
       fmt::format("The ledger of writes reached its {:.3g} MiB, and forgets the oldest; reads of "
                   "those blocks are not compared with them. --ledger-memory raises the limit.",
                   static_cast<double>(most_bytes_) / limits::mebibyte)});
}

RecycledVector<Ledger::History> Ledger::histories(const Space& space, events::DeviceId device,
                                                  Range lbas) const {
  RecycledVector<History> found;
  const auto extents = spaces_.find(space.id_);
  if (extents == spaces_.end()) return found;
  extents->second.for_each(lbas, [&](const ExtentMap::Extent& extent) {
    const Version* step = version(extent.value);
    if (step->write->device != device) return;
    History history{extent.range};
    for (std::size_t i = 0; step != nullptr && i < most_versions_compared; ++i, step = version(step->older)) {
      if (history.current == nullptr && step->write->rejected) {
        history.rejected_since.push_back(step->write);
      } else if (history.current == nullptr) {
        history.current = step->write;
      } else if (!step->write->rejected) {
        history.earlier.push_back(step->write);
      }
    }
    if (history.current != nullptr) found.push_back(std::move(history));
  });
  return found;
}

const Write* Ledger::newest_write(const ExtentMap& extents, pi::Lba lba) const {
  const Write* newest = nullptr;
  extents.for_each({lba.value, lba.value + 1},
                   [&](const ExtentMap::Extent& extent) { newest = version(extent.value)->write; });
  return newest;
}

std::vector<const Write*> Ledger::writes_anywhere(pi::Lba lba) const {
  constexpr int most_spaces = 32;
  std::vector<const Write*> writes;
  auto space = spaces_.begin();
  for (int count = 0; space != spaces_.end() && count < most_spaces; ++count, ++space) {
    if (const Write* write = newest_write(space->second, lba)) writes.push_back(write);
  }
  return writes;
}

const Write* Ledger::current_write(const Space& space, events::DeviceId device, pi::Lba lba) const {
  const auto extents = spaces_.find(space.id_);
  const Write* write = extents != spaces_.end() ? newest_write(extents->second, lba) : nullptr;
  return write != nullptr && write->device == device && !write->rejected ? write : nullptr;
}

}  // namespace t10pi::ledger
