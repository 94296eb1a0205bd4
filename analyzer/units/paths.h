#pragma once

#include <memory>
#include <string>

#include "base/lru_map.h"
#include "events/sink.h"
#include "transport/events.h"
#include "units/logical_unit.h"
#include "units/tape_settings.h"

namespace t10pi::units {

// One login's way to one LUN.
struct Path {
  std::shared_ptr<LogicalUnit> unit;
  std::string name;  // Lasts from one login to the next; empty if the login was not captured.
  ChangeCounts changes_known;
  TapeSettings tape;
};

// Knows which logical unit each path leads to, and tells the sink of each unit's identity.
class Paths {
 public:
  using Overrides = std::function<FormatOverride(std::uint64_t lun)>;

  Paths(Overrides overrides, events::Sink& sink, ledger::Ledger& ledger)
      : overrides_(std::move(overrides)), sink_(sink), ledger_(ledger) {}

  std::shared_ptr<Path> find(const transport::Nexus& nexus, Lun lun, Moment now);
  // The path may turn out to lead to another unit than it seemed.
  void identify(Path& path, std::uint64_t nexus, const std::string& identifier);
  void set_kind(LogicalUnit& unit, events::DeviceKind kind, bool is_certain);
  void set_supports_pi(LogicalUnit& unit, bool supports);

  void note_write(LogicalUnit& unit);
  // Whether two units that were written to could be one, for all that the capture shows of their identity.
  [[nodiscard]] bool writers_may_be_one() const { return writers_ > 1 && has_anonymous_writer_; }

 private:
  using Space = ledger::Ledger::Space;

  std::shared_ptr<LogicalUnit> new_unit(events::Device info, std::shared_ptr<Space> space);
  void merge(Path& path, const std::shared_ptr<LogicalUnit>& known);

  Overrides overrides_;
  events::Sink& sink_;
  ledger::Ledger& ledger_;
  LruMap<PairKey, std::shared_ptr<Path>, PairHash> paths_;  // By nexus and LUN.
  LruMap<std::string, std::shared_ptr<LogicalUnit>> by_path_name_;
  LruMap<std::string, std::shared_ptr<LogicalUnit>> by_identifier_;
  LruMap<std::string, std::shared_ptr<Space>> spaces_;  // By target name and LUN.
  events::DeviceId unit_count_ = 0;
  std::uint64_t space_count_ = 0;
  std::uint64_t writers_ = 0;
  bool has_anonymous_writer_ = false;
  bool warned_ = false;
};

}  // namespace t10pi::units
