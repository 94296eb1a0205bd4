#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scan/run.h"

namespace t10pi::scan {

class CommandIndex;

// Names a command by its number, or else by any frame that carries part of it.
struct CommandChoice {
  events::CommandNumber number = 0;
  FrameNumber frame = 0;
};

struct InspectedInterval {
  events::Interval interval;  // Its spans are empty; the vectors below stand in for them.
  std::vector<Place> places;
  std::vector<events::Finding> findings;  // Final, with causes.
  std::vector<std::uint8_t> bytes;        // Data, then metadata or CRC. Empty past the memory cap.
};

struct Inspection {
  events::Command command;
  events::Device device;
  std::optional<events::Unit> unit;
  std::vector<InspectedInterval> intervals;  // By direction, then index. Past 2^20, failing ones only.
  Nanoseconds first_time = 0;                // Of the capture's first frame.
};

struct InspectResult {
  std::optional<Inspection> inspection;  // Empty with no error when stopped.
  std::optional<std::string> error;      // Also when the capture has no such command.
};

// Reads the capture as far as the end of one command, and keeps that command's intervals and bytes.
// To find a command by frame it reads twice, and copies a pipe to a temporary file first.
// With an index of the same input and options, it reads just the command's bytes where it can.
InspectResult inspect(const Input& input, const engine::Options& options, CommandChoice choice,
                      const Control& control = {}, const CommandIndex* index = nullptr);

}  // namespace t10pi::scan
