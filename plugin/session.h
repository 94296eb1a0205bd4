#pragma once

#include <map>
#include <optional>
#include <vector>

#include "engine/engine.h"
#include "frame_numbers.h"
#include "history.h"
#include "outline.h"

namespace t10pi::plugin {

// Enough to know a frame again when the same file is dissected anew.
struct FrameMark {
  std::uint32_t number = 0;
  Nanoseconds time = 0;
  std::size_t size = 0;
  bool operator==(const FrameMark&) const = default;
};

// What only the end of the capture settled, too late for any frame of a single pass.
struct Unshown {
  std::uint64_t intervals = 0;
  std::uint64_t unverified = 0;
  std::uint64_t findings = 0;
  std::uint64_t revisions = 0;
};

// The analysis of one capture file under one set of preferences.
class Session {
 public:
  // After a change of preferences Wireshark reads the frames again, but does not say when it is through.
  // `last_frame` is the one with which the first pass ended before.
  Session(engine::Options options, std::optional<FrameMark> last_frame);

  // The frame has Wireshark's number. The outline lasts until the next call.
  const Outline& dissect(Frame frame, bool visited, Detail detail);
  void end_first_pass();
  Unshown end_single_pass();

  [[nodiscard]] std::optional<FrameMark> last_frame() const { return finished_ ? latest_ : expected_last_; }
  [[nodiscard]] const History& history() const { return history_; }
  // The commands whose result is in the latest outline.
  [[nodiscard]] const std::vector<const CommandRecord*>& ended() const { return ended_; }

 private:
  void feed(const Frame& frame);
  void keep_homeless_events();
  std::vector<LateEvent> finish();

  History history_;
  engine::Engine engine_;
  FrameNumbers numbers_;
  FrameNumber now_ = 0;
  std::uint32_t interfaces_ = 1;
  std::optional<FrameMark> latest_;
  std::optional<FrameMark> expected_last_;
  bool finished_ = false;
  bool revisited_ = false;
  // By the frame that brought them. Once that has gone by, only events whose own frame a read filter dropped.
  std::map<FrameNumber, std::vector<LateEvent>> late_;

  std::vector<Entry> entries_;
  std::vector<const CommandRecord*> ended_;
  Outline outline_;
};

}  // namespace t10pi::plugin
