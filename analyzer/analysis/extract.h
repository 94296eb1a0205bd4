#pragma once

#include <optional>
#include <string>

#include "analysis/inspect.h"

namespace t10pi::analysis {

struct ExtractResult {
  std::uint64_t frames = 0;
  std::uint64_t commands = 0;        // The chosen one and those it needs.
  std::optional<std::string> error;  // Then nothing was written.
};

// Writes a small pcap with one command, and the login, discovery and earlier writes that its findings need.
ExtractResult extract(const Input& input, const audit::Options& options, CommandChoice choice,
                      const std::string& output_path, const Control& control = {});

}  // namespace t10pi::analysis
