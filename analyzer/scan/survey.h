#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "events/sink.h"
#include "scan/aliases.h"

namespace t10pi::scan {

using CommandSet = std::set<events::CommandNumber>;

// Finds which commands the findings of one command depend on. Needs Options::details.
class Survey final : public events::Sink {
 public:
  explicit Survey(events::CommandNumber number) : number_(number) {}

  void on_device(const events::Device& device) override { aliases_.note(device); }
  void on_command_start(const events::Command& command) override;
  // Only discovery has facts.
  bool wants_details(const events::Command& command) override { return !command.lba; }
  void on_fact(const events::Command& command, const scsi::Fact& fact, Place place) override;
  void on_command_end(const events::Command& command) override;

  // The command has ended, and so have all that were open then: one may have been evidence for its format.
  [[nodiscard]] bool complete() const { return chosen_ && open_.empty(); }
  [[nodiscard]] const std::optional<events::Command>& chosen() const { return chosen_; }

  // The command, those that it cites, all that shaped its device's format, and NVMe's logins.
  [[nodiscard]] CommandSet everything_needed() const;
  // The same, but of discovery that is repeated only the first, and the last before each of the others.
  [[nodiscard]] CommandSet without_repeats() const;

 private:
  struct Shaper {
    events::DeviceId device = 0;
    std::size_t content = 0;  // A hash that repeats share.
  };

  [[nodiscard]] CommandSet cited() const;
  [[nodiscard]] CommandSet connects() const;

  events::CommandNumber number_;
  std::optional<events::Command> chosen_;
  Aliases aliases_;
  std::map<events::CommandNumber, std::string> open_;  // With the facts that each has told.
  std::map<events::CommandNumber, Shaper> shapers_;
  std::map<events::CommandNumber, std::uint64_t> connects_;  // With the nexus of each.
  std::map<std::uint64_t, std::set<events::DeviceId>> devices_of_connected_;
};

// Finds the commands that may have changed the chosen one's blocks since the first that it cites. Without
// them, blocks that were rightly overwritten would look stale.
class Overwrites final : public events::Sink {
 public:
  explicit Overwrites(const events::Command& chosen) : chosen_(chosen) {}

  void on_command_end(const events::Command& command) override;

  CommandSet found;
  bool complete = false;  // The chosen one has ended.

 private:
  const events::Command& chosen_;
};

}  // namespace t10pi::scan
