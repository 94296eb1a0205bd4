#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/lru_map.h"
#include "events/sink.h"
#include "transport/events.h"
#include "units/logical_unit.h"
#include "units/tape_settings.h"
#include "units/writers.h"

namespace t10pi::units {

// One login's way to one LUN.
struct Path {
  std::shared_ptr<LogicalUnit> unit;
  std::uint64_t nexus = 0;
  Lun lun;
  std::string name;  // Lasts from one login to the next; empty if the login was not captured.
  std::string port;  // Of the target.
  Moment first_seen;
  Nanoseconds last_seen = 0;
  ChangeCounts changes_known;
  std::uint64_t holes_known = 0;
  // PROT_EN may differ by port. This is the count of format changes at which this one showed 0.
  std::optional<std::uint64_t> lacked_pi_at;
  TapeSettings tape;

  [[nodiscard]] bool lacks_pi() const { return lacked_pi_at == unit->changes.formats; }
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

  void on_logout(std::uint64_t nexus, Moment when);
  // A command may be missing from the capture, so each path's settings are in doubt when it is next used.
  void on_hole() { ++holes_; }

  Writers& writers() { return writers_; }
  // In order of appearance, as far as the limit on paths. Those that are forgotten have expired.
  [[nodiscard]] const std::vector<std::weak_ptr<LogicalUnit>>& units() const { return units_; }

 private:
  using Space = ledger::Ledger::Space;

  std::shared_ptr<Path> add(const transport::Nexus& nexus, Lun lun, Moment now);
  std::shared_ptr<LogicalUnit> new_unit(events::Device info, std::shared_ptr<Space> space);
  void lead_to(const std::shared_ptr<Path>& path, const std::shared_ptr<LogicalUnit>& unit);
  void merge(const std::shared_ptr<LogicalUnit>& alias, const std::shared_ptr<LogicalUnit>& known);

  Overrides overrides_;
  events::Sink& sink_;
  ledger::Ledger& ledger_;
  LruMap<PairKey, std::shared_ptr<Path>, PairHash> paths_;  // By nexus and LUN.
  LruMap<std::string, std::shared_ptr<LogicalUnit>> by_path_name_;
  LruMap<std::string, std::shared_ptr<LogicalUnit>> by_identifier_;
  LruMap<std::string, std::shared_ptr<Space>> spaces_;  // By target name and LUN.
  LruMap<std::uint64_t, Nanoseconds> logouts_;          // By nexus.
  std::vector<std::weak_ptr<LogicalUnit>> units_;
  Writers writers_;
  events::DeviceId unit_count_ = 0;
  std::uint64_t space_count_ = 0;
  std::uint64_t holes_ = 0;
  bool warned_ = false;
};

}  // namespace t10pi::units
