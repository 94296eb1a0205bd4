#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "base/limits.h"
#include "base/lru_map.h"
#include "transport/events.h"

namespace t10pi::transport {

// The outstanding commands of one transport, by nexus and tag. `Open` holds a command's Task, and has
// `void end(CommandEnd)`, which hands it back to the listener.
template <typename Open>
class TaskTable {
 public:
  explicit TaskTable(WarningSink& warnings) : warnings_(warnings) {}

  Open* find(std::uint64_t nexus, std::uint64_t tag) {
    Entry* entry = entries_.find({nexus, tag});
    return entry != nullptr ? &entry->open : nullptr;
  }

  // The tag must be free.
  Open& add(std::uint64_t nexus, std::uint64_t tag, Lun lun, Moment now, Open open) {
    if (entries_.size() >= limits::outstanding_commands) {
      if (!std::exchange(warned_, true)) {
        warnings_.on_warning({WarningKind::limit_reached, now,
                              "More than " + std::to_string(limits::outstanding_commands) +
                                  " commands are outstanding; the oldest are dropped."});
      }
      drop_oldest();
    }
    const auto by_unit = by_unit_.emplace(UnitKey{nexus, lun.bytes, ++serial_}, tag).first;
    return entries_.emplace({nexus, tag}, Entry{std::move(open), by_unit}).open;
  }

  void end(std::uint64_t nexus, std::uint64_t tag, const CommandEnd& how) {
    Entry* entry = entries_.find({nexus, tag});
    if (entry == nullptr) return;
    Open open = std::move(entry->open);
    by_unit_.erase(entry->by_unit);
    entries_.erase({nexus, tag});
    open.end(how);
  }

  // Ends, in the order they began, the commands of a nexus or of one of its units that began by `mark`.
  void end_all(std::uint64_t nexus, std::optional<Lun> lun, const CommandEnd& how,
               std::uint64_t mark = ~std::uint64_t{0}) {
    std::map<std::uint64_t, std::uint64_t> tags;
    const auto last = by_unit_.upper_bound(UnitKey{nexus, lun ? lun->bytes : ~std::uint64_t{0}, mark});
    for (auto each = by_unit_.lower_bound(UnitKey{nexus, lun ? lun->bytes : 0, 0}); each != last; ++each) {
      if (std::get<2>(each->first) <= mark) tags.emplace(std::get<2>(each->first), each->second);
    }
    for (const auto& [serial, tag] : tags) end(nexus, tag, how);
  }

  // Ends the command that has been quiet the longest; false if there is none.
  bool drop_oldest() {
    if (entries_.empty()) return false;
    const auto [nexus, tag] = entries_.oldest().first;
    end(nexus, tag, {.dropped = true});
    return true;
  }

  void finish() {
    while (!by_unit_.empty()) end_all(std::get<0>(by_unit_.begin()->first), std::nullopt, {});
  }

  // Separates the commands that have begun from those to come.
  [[nodiscard]] std::uint64_t mark() const { return serial_; }

 private:
  using UnitKey = std::tuple<std::uint64_t, std::uint64_t, std::uint64_t>;  // Nexus, LUN, serial.
  using TagsByUnit =
      std::map<UnitKey, std::uint64_t, std::less<>, Recycling<std::pair<const UnitKey, std::uint64_t>>>;
  struct Entry {
    Open open;
    TagsByUnit::iterator by_unit;
  };

  WarningSink& warnings_;
  LruMap<PairKey, Entry, PairHash> entries_;
  TagsByUnit by_unit_;
  std::uint64_t serial_ = 0;
  bool warned_ = false;
};

}  // namespace t10pi::transport
