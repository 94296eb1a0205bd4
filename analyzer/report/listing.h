#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "events/command.h"

namespace t10pi::report {

// Keeps at most `limit` findings and as many command findings: errors before warnings before notes, and
// within a severity those that come first.
class Listing {
 public:
  using BySeverity = std::array<std::uint64_t, 3>;

  explicit Listing(std::uint64_t limit) : limit_(limit) {}

  void add(const events::Command& command);
  // The commands by number, each with the findings that were kept.
  [[nodiscard]] std::vector<events::Command> take();

 private:
  std::uint64_t limit_;
  BySeverity findings_{};
  BySeverity command_findings_{};
  std::vector<events::Command> commands_;
};

}  // namespace t10pi::report
