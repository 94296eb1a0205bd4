#pragma once

#include <optional>
#include <string>

#include "scan/excerpt.h"
#include "scan/inspect.h"

namespace t10pi::scan {

struct ExtractResult {
  std::uint64_t frames = 0;
  std::uint64_t commands = 0;        // The chosen one and those it needs.
  events::CommandNumber number = 0;  // Of the chosen one, in the new file.
  // Whether checking the new file gives the command the same findings. It may not where they depend on what
  // the capture lost. Tape blocks are counted from the start of the new file.
  bool reproduces = false;
  std::optional<std::string> error;  // Then nothing was written.
};

struct Cutting {
  Excerpt excerpt;
  ExtractResult result;
};

// One command, and the login, discovery and earlier writes that its findings need. A pipe is copied to a
// temporary file first.
Cutting cut(const Input& input, const engine::Options& options, CommandChoice choice,
            const Control& control = {});

// Writes the same as a small pcap.
ExtractResult extract(const Input& input, const engine::Options& options, CommandChoice choice,
                      const std::string& output_path, const Control& control = {});

}  // namespace t10pi::scan
