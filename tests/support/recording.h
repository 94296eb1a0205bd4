#pragma once

#include <string>
#include <vector>

#include "engine/engine.h"
#include "support/wire.h"

namespace t10pi::test {

// All that an engine said.
struct Recording : events::Sink {
  std::vector<events::Device> devices;    // By id, as last announced.
  std::vector<events::Unit> units;        // Likewise.
  std::vector<events::Command> commands;  // As they ended, but by number: the first is number 1.
  std::vector<Warning> warnings;
  events::Totals totals;

  void on_device(const events::Device& device) override;
  void on_unit(const events::Unit& unit) override;
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override { warnings.push_back(warning); }

  [[nodiscard]] const events::Command& last() const { return commands.at(commands.size() - 1); }
  [[nodiscard]] std::vector<events::Finding> findings() const;
  [[nodiscard]] std::vector<events::CommandFinding> command_findings() const;
  [[nodiscard]] bool warned(WarningKind kind) const;
};

// `number` counts from 1. The frame refers to the packet's bytes.
Frame as_frame(const Packet& packet, FrameNumber number);

// Runs the packets through a new engine, to its finish.
Recording analyse(const Packets& packets, const engine::Options& options = {});
events::Totals analyse(const Packets& packets, const engine::Options& options, events::Sink& sink);

}  // namespace t10pi::test
