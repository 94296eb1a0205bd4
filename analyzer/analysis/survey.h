#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "audit/sink.h"

namespace t10pi::analysis {

using CommandSet = std::set<audit::CommandNumber>;

// Finds which commands the findings of one command depend on. Needs Options::details.
class Survey final : public audit::Sink {
 public:
  explicit Survey(audit::CommandNumber number) : number_(number) {}

  void on_device(const audit::Device& device) override;
  void on_command_start(const audit::Command& command) override;
  void on_fact(const audit::Command& command, const scsi::Fact& fact, Place place) override;
  void on_command_end(const audit::Command& command) override;

  // The command has ended, and so have all that were open then: one may have been evidence for its format.
  [[nodiscard]] bool complete() const { return chosen_ && open_.empty(); }
  [[nodiscard]] const std::optional<audit::Command>& chosen() const { return chosen_; }

  // The command, those that it cites, and all that shaped its device's format.
  [[nodiscard]] CommandSet everything_needed() const;
  // The same, but of discovery that is repeated only the first, and the last before each of the others.
  [[nodiscard]] CommandSet without_repeats() const;

 private:
  struct Shaper {
    audit::DeviceId device = 0;
    std::size_t content = 0;  // A hash that repeats share.
  };

  [[nodiscard]] CommandSet cited() const;
  [[nodiscard]] audit::DeviceId first_path_to(audit::DeviceId device) const;

  audit::CommandNumber number_;
  std::optional<audit::Command> chosen_;
  std::map<audit::DeviceId, audit::DeviceId> same_as_;
  std::map<audit::CommandNumber, std::string> open_;  // With the facts that each has told.
  std::map<audit::CommandNumber, Shaper> shapers_;
};

// Finds the commands that may have changed the chosen one's blocks since the first that it cites. Without
// them, blocks that were rightly overwritten would look stale.
class Overwrites final : public audit::Sink {
 public:
  explicit Overwrites(const audit::Command& chosen) : chosen_(chosen) {}

  void on_command_end(const audit::Command& command) override;

  CommandSet found;

 private:
  const audit::Command& chosen_;
};

}  // namespace t10pi::analysis
