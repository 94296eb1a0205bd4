#pragma once

#include <deque>

#include "events/sink.h"
#include "events/totals.h"

namespace t10pi::engine {

using namespace t10pi::events;

// Counts the commands that have ended, and passes them to the sink.
class Reporter {
 public:
  Reporter(Sink& sink, Totals& totals) : sink_(sink), totals_(totals) {}

  // Of the command's unlisted findings, `unlisted_errors` are errors.
  void report(Command& command, std::uint64_t unlisted_errors);

  // A stale read may be a fresh one, if a write that the capture lost put the old data back. The sign of such
  // a loss can come after the read, so the read waits a little, and is only `read_differs` if a sign comes.
  void report_unless_loss_follows(Command command, std::uint64_t unlisted_errors);
  void on_loss();
  // Any gap, even one that hides no command.
  void note_gap() {
    has_seen_loss_ = true;
    loses_frames_ |= totals_.intervals != 0;
  }
  void on_frame(FrameNumber frame) {
    if (!unconfirmed_.empty()) confirm_until(frame);
  }
  void finish() { confirm_until(~FrameNumber{0}); }

  [[nodiscard]] bool has_seen_loss() const { return has_seen_loss_; }
  // Apart from what a late start missed.
  [[nodiscard]] bool loses_frames() const { return loses_frames_; }

 private:
  struct Unconfirmed {
    Command command;
    std::uint64_t unlisted_errors = 0;
  };

  void confirm_until(FrameNumber frame);
  void report_oldest();

  Sink& sink_;
  Totals& totals_;
  std::deque<Unconfirmed> unconfirmed_;
  bool has_seen_loss_ = false;
  bool loses_frames_ = false;
};

}  // namespace t10pi::engine
