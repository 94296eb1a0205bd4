#pragma once

#include <string>
#include <vector>

#include "audit/engine.h"
#include "support/wire.h"

namespace t10pi::test {

// All that an engine said.
struct Recording : audit::Sink {
  std::vector<audit::Device> devices;    // By id, as last announced.
  std::vector<audit::Unit> units;        // Likewise.
  std::vector<audit::Command> commands;  // As they ended, but by number: the first is number 1.
  std::vector<Warning> warnings;
  audit::Totals totals;

  void on_device(const audit::Device& device) override;
  void on_unit(const audit::Unit& unit) override;
  void on_command_end(const audit::Command& command) override;
  void on_warning(const Warning& warning) override { warnings.push_back(warning); }

  [[nodiscard]] const audit::Command& last() const { return commands.at(commands.size() - 1); }
  [[nodiscard]] std::vector<audit::Finding> findings() const;
  [[nodiscard]] std::vector<audit::CommandFinding> command_findings() const;
  [[nodiscard]] bool warned(WarningKind kind) const;
};

// `number` counts from 1. The frame refers to the packet's bytes.
Frame as_frame(const Packet& packet, FrameNumber number);

// Runs the packets through a new engine, to its finish.
Recording analyse(const Packets& packets, const audit::Options& options = {});
audit::Totals analyse(const Packets& packets, const audit::Options& options, audit::Sink& sink);

}  // namespace t10pi::test
