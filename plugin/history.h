#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory_resource>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "events/sink.h"
#include "huge_pages.h"
#include "interval_store.h"

namespace t10pi::plugin {

struct CommandRecord {
  events::Command command;  // Without its findings, which the stores hold.
  std::array<IntervalStore, 2> stores;
  FrameNumber first_failure = 0;
  std::uint32_t withdrawn = 0;
  bool ended = false;
  bool revised = false;
  bool has_facts = false;

  IntervalStore& store(events::Direction direction) { return stores[static_cast<std::size_t>(direction)]; }
  [[nodiscard]] const IntervalStore& store(events::Direction direction) const {
    return stores[static_cast<std::size_t>(direction)];
  }
  [[nodiscard]] bool carries_pi() const;
};

// Something to show on a frame. Most frames of a capture have one, so it is small.
struct Entry {
  enum class Kind : std::uint8_t { start, data, fact, end, revision, command_finding, warning };

  Kind kind = Kind::start;
  events::Direction direction = events::Direction::read;
  bool revised = false;  // A revision of its command replaces the command findings without this.
  std::uint32_t command = 0;
  std::uint32_t index = 0;  // Of the fact, command finding or warning.
  Piece piece;              // Of data; for a fact, only where it lies in the frame.
};

// What the engine said about a frame that had already gone by.
struct LateEvent {
  FrameNumber frame = 0;
  std::uint32_t command = 0;
  // A finding stands for its cause: the mismatch itself was reported earlier.
  std::variant<Entry, KeptInterval, events::Finding> what;
};

// All that the engine said about one capture, filed by frame.
class History : public events::Sink {
 public:
  // Events about earlier frames than this one are late from here on.
  void advance(FrameNumber frame) { now_ = frame; }
  std::vector<LateEvent> take_late_events() { return std::exchange(late_, {}); }

  // In the order they were filed.
  void entries(FrameNumber frame, std::vector<Entry>& out) const;
  // Null for a command that ended and had nothing to do with protection.
  [[nodiscard]] const CommandRecord* command(std::uint64_t number) const;
  // Whether its CDB and status are worth showing.
  [[nodiscard]] bool relevant(const CommandRecord& record) const;
  [[nodiscard]] const events::Unit* unit(const events::Command& command) const;
  [[nodiscard]] const scsi::Fact& fact(const Entry& entry) const { return facts_.at(entry.index); }
  [[nodiscard]] const Warning& warning(const Entry& entry) const { return warnings_.at(entry.index); }

  void on_unit(const events::Unit& unit) override;
  void on_command_start(const events::Command& command) override;
  void on_command_pending(const events::Command& command) override;
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override;
  void on_data(const events::Command& command, events::Direction direction, std::uint64_t buffer_offset,
               const Chunk& chunk) override;
  void on_interval(const events::Command& command, const events::Interval& interval) override;
  void on_fact(const events::Command& command, const scsi::Fact& fact, Place place) override;

 private:
  struct Link {
    Entry entry;
    std::uint32_t previous = 0;  // Of the same frame. Links count from 1.
  };

  void file(FrameNumber frame, const Entry& entry);
  CommandRecord& record_of(const events::Command& command);
  void conclude(const events::Command& command, CommandRecord& record);
  void revise(const events::Command& command, CommandRecord& record);
  void settle_findings(const events::Command& command, CommandRecord& record);

  FrameNumber now_ = 0;
  HugePages pages_;
  // These only grow, and in small blocks, which an arena packs more tightly than the heap.
  std::pmr::monotonic_buffer_resource arena_{&pages_};
  std::pmr::deque<std::uint32_t> last_link_{&arena_};  // By frame.
  std::pmr::deque<Link> links_{&arena_};
  std::pmr::deque<CommandRecord> records_{&arena_};
  std::vector<CommandRecord*> spare_records_;          // Of commands that were not worth keeping.
  std::pmr::deque<CommandRecord*> commands_{&arena_};  // By number.
  std::vector<events::Unit> units_;
  std::deque<scsi::Fact> facts_;
  std::deque<Warning> warnings_;
  std::vector<LateEvent> late_;
};

}  // namespace t10pi::plugin
