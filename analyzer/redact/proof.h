#pragma once

#include <map>

#include "engine/engine.h"

namespace t10pi::redact {

// Checks the new capture as it is written, and holds each command's findings against the original's.
class Proof final : events::Sink {
 public:
  explicit Proof(const engine::Options& options) : engine_(options, *this) {}

  void expect(const events::Command& original) { match(original, expected_, found_); }
  void feed(const Frame& frame) { engine_.feed(frame); }
  void finish();

  // The commands whose findings, causes or counts of intervals differ, and the first few of them.
  std::uint64_t changed = 0;
  std::vector<events::CommandNumber> first_changed;

 private:
  using Fingerprints = std::map<events::CommandNumber, std::uint64_t>;

  void on_command_end(const events::Command& command) override { match(command, found_, expected_); }
  void match(const events::Command& command, Fingerprints& own, Fingerprints& other);
  void note_change(events::CommandNumber number);

  Fingerprints expected_;  // Each waits for the other.
  Fingerprints found_;
  engine::Engine engine_;
};

}  // namespace t10pi::redact
