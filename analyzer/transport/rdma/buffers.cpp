#include "transport/rdma/buffers.h"

#include <algorithm>

#include "transport/rdma/transfer.h"

namespace t10pi::transport::rdma {
namespace {

// Of those with an access's key that begin near enough below it. Only a hostile capture has more.
constexpr std::size_t most_regions_tried = 1024;

}  // namespace

Buffers::Entry Buffers::add(const Buffer& buffer, const Region& region) {
  longest_ = std::max(longest_, region.length);
  return regions_.emplace(std::pair(buffer.key, buffer.address), region);
}

void Buffers::lengthen(Entry entry, std::uint64_t by) {
  entry->second.length += by;
  longest_ = std::max(longest_, entry->second.length);
}

void Buffers::remove(Entry entry) {
  regions_.erase(entry);
  if (regions_.empty()) longest_ = 0;
}

void Buffers::note_key(std::uint32_t key) {
  const auto recent = std::span(recent_keys_).first(std::min(keys_, recent_keys_.size()));
  reuses_keys_ |= std::ranges::count(recent, key) != 0;
  recent_keys_[keys_++ % recent_keys_.size()] = key;
}

void Buffers::find_fits(Direction direction, const Buffer& target, std::vector<Fit>& fits) const {
  auto entry = regions_.upper_bound({target.key, target.address});
  for (std::size_t tried = 0; entry != regions_.begin() && tried < most_regions_tried; ++tried) {
    const auto& [start, region] = *--entry;
    if (start.first != target.key || target.address - start.second >= longest_) return;
    const Direction moves = region.is_list ? Direction::write : region.direction;
    if (moves != direction || !Buffer{start.first, start.second, region.length}.contains(target)) continue;
    const std::uint64_t begin = region.offset + (target.address - start.second);
    fits.push_back({&region, {begin, begin + target.length}});
  }
}

bool Buffers::holds(Direction direction, const Buffer& target) const {
  std::vector<Fit> fits;
  find_fits(direction, target, fits);
  return !fits.empty();
}

// A command whose status was lost seems to share its buffer with the next that uses it.
void Buffers::narrow_down() {
  const auto was_moved = [](const Fit& fit) {
    return !fit.region->is_list && fit.region->owner->has_moved(fit.region->direction, fit.range);
  };
  if (!std::ranges::all_of(fits_, was_moved)) std::erase_if(fits_, was_moved);

  std::ranges::sort(fits_, std::greater{}, [](const Fit& fit) { return fit.region->owner->serial(); });
  Transfer* const newest = fits_.front().region->owner;
  std::vector<Transfer*> over;
  for (const Fit& fit : std::span(fits_).subspan(1)) {
    if (fit.region->owner == newest || !fit.region->owner->saw_loss(Role::target)) return;
    over.push_back(fit.region->owner);
  }
  fits_.resize(1);
  if (!over.empty()) newest->doubt(Identity::doubtful);
  for (Transfer* transfer : over) transfer->withdraw_buffers();
}

Access Buffers::match(Direction direction, const Buffer& target) {
  fits_.clear();
  find_fits(direction, target, fits_);
  if (may_reuse_keys_soon())
    std::erase_if(fits_, [](const Fit& fit) { return fit.region->owner->may_be_replaced(); });
  if (fits_.size() > 1) narrow_down();
  if (fits_.size() != 1) return {fits_.empty() ? Access::Kind::orphan : Access::Kind::unplaced};

  const auto [region, range] = fits_.front();
  Transfer& owner = *region->owner;
  if (owner.may_be_replaced()) owner.doubt(Identity::unsure);
  if (region->is_list) return {Access::Kind::list, owner.shared_from_this(), region->direction, range.begin};
  const std::optional<std::uint64_t> offset = owner.locate(direction, range);
  return {offset ? Access::Kind::data : Access::Kind::unplaced, owner.shared_from_this(), direction,
          offset.value_or(0)};
}

}  // namespace t10pi::transport::rdma
