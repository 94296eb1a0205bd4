#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <unordered_map>
#include <utility>

#include "base/recycling.h"

namespace t10pi {

// A map that knows which entry went unused the longest, so that its owner can keep to a limit.
// Values stay where they are until erased.
template <typename Key, typename Value, typename Hash = std::hash<Key>>
class LruMap {
 public:
  using Entry = std::pair<const Key, Value>;

  // Finding an entry counts as using it.
  Value* find(const Key& key) {
    if (!entries_.empty() && entries_.back().first == key) return &entries_.back().second;
    const auto found = index_.find(key);
    if (found == index_.end()) return nullptr;
    entries_.splice(entries_.end(), entries_, found->second);
    return &found->second->second;
  }

  // Replaces any entry with this key.
  template <typename... Args>
  Value& emplace(const Key& key, Args&&... args) {
    entries_.emplace_back(std::piecewise_construct, std::forward_as_tuple(key),
                          std::forward_as_tuple(std::forward<Args>(args)...));
    const auto [slot, is_new] = index_.try_emplace(key, std::prev(entries_.end()));
    if (!is_new) entries_.erase(std::exchange(slot->second, std::prev(entries_.end())));
    return entries_.back().second;
  }

  void erase(const Key& key) {
    const auto found = index_.find(key);
    if (found == index_.end()) return;
    const auto entry = found->second;
    index_.erase(found);
    entries_.erase(entry);
  }

  // Drops the oldest entries beyond `limit`, and says whether there were any.
  bool trim(std::size_t limit) {
    const bool over = size() > limit;
    while (size() > limit) erase(oldest().first);
    return over;
  }

  Entry& oldest() { return entries_.front(); }
  [[nodiscard]] std::size_t size() const { return index_.size(); }
  [[nodiscard]] bool empty() const { return index_.empty(); }

 private:
  using Entries = std::list<Entry, Recycling<Entry>>;
  using Position = decltype(Entries().begin());

  Entries entries_;
  std::unordered_map<Key, Position, Hash, std::equal_to<>, Recycling<std::pair<const Key, Position>>> index_;
};

constexpr std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
  return hash ^ hash >> 29U;
}

using PairKey = std::pair<std::uint64_t, std::uint64_t>;

struct PairHash {
  std::size_t operator()(const PairKey& key) const { return mix_hash(mix_hash(0, key.first), key.second); }
};

}  // namespace t10pi
