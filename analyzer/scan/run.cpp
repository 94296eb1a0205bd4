#include "scan/run.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "base/limits.h"
#include "capture/file_source.h"
#include "capture/parts.h"
#include "capture/read_file.h"
#include "capture/reader.h"
#include "engine/engine.h"

namespace t10pi::scan {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds tick{50};
constexpr std::chrono::milliseconds pipe_grace{400};

std::uint64_t total_size(const Input& input) {
  std::uint64_t total = 0;
  for (const std::string& path : input.paths) {
    const std::optional<std::uint64_t> size = capture::regular_file_size(path);
    if (!size) return 0;
    total += *size;
  }
  return total;
}

Warning cut_warning(std::size_t part, std::size_t parts, Moment last_seen) {
  const std::string subject =
      parts == 1 ? "The file" : "Part " + std::to_string(part + 1) + " of " + std::to_string(parts);
  return {WarningKind::truncated_file, last_seen,
          subject +
              " is cut short, and was read as far as its last whole frame. Copy it again, or stop the "
              "capture before copying."};
}

// Gives frames to an engine, and throws Stopped when it wants no more.
class Feeder final : public capture::FrameSink {
 public:
  Feeder(const Input& input, const engine::Options& options, events::Sink& sink, Control control)
      : parts_(input.paths.size()), sink_(sink), control_(std::move(control)), engine_(options, sink) {
    progress_.bytes_total = total_size(input);
  }

  void on_frame(const Frame& frame) override {
    heed_stop();
    if (progress_.packets++ == 0) outcome_.first_time = frame.time;
    outcome_.last_time = std::max(outcome_.last_time, frame.time);
    last_seen_ = {frame.number, frame.time};
    engine_.feed(frame);
    if (control_.after_frame && !control_.after_frame(frame)) throw capture::Stopped();
  }

  void on_bytes_read(std::uint64_t bytes, bool /*silent*/) override {
    heed_stop();
    progress_.bytes_read = bytes;
    report_progress();
  }

  void on_cut(std::size_t part) override { sink_.on_warning(cut_warning(part, parts_, last_seen_)); }

  // A pipe cannot be read again, so what is already on its way is still taken.
  void heed_stop() {
    if (control_.stop == nullptr || !control_.stop->load(std::memory_order_relaxed)) return;
    if (!std::exchange(outcome_.stopped, true)) stop_time_ = Clock::now();
    if (progress_.bytes_total != 0 || Clock::now() - stop_time_ > pipe_grace) throw capture::Stopped();
  }

  void report_progress() {
    if (!control_.on_progress || progress_.packets == 0 || Clock::now() < next_report_) return;
    next_report_ = Clock::now() + tick;
    Progress progress = progress_;
    // A file may grow while it is read, and a copy that is unpacked first is longer than the file.
    if (progress.bytes_total > 0) progress.bytes_read = std::min(progress.bytes_read, progress.bytes_total);
    control_.on_progress(progress);
  }

  void finish(std::optional<std::string> error) {
    engine_.finish();
    outcome_.totals = engine_.totals();
    outcome_.error = std::move(error);
  }

  [[nodiscard]] const Outcome& outcome() const { return outcome_; }

 private:
  std::size_t parts_;
  events::Sink& sink_;
  Control control_;
  engine::Engine engine_;
  Outcome outcome_;
  Progress progress_;
  Moment last_seen_;
  Clock::time_point next_report_;
  Clock::time_point stop_time_;
};

// A second thread costs a copy of each frame. That pays if it unpacks, or has a core to itself and much to
// read.
bool is_faster_in_place(const Input& input, const Control& control) {
  constexpr std::uint64_t small_capture = 8 * limits::mebibyte;
  cpu_set_t cores{};
  const bool has_spare_core = sched_getaffinity(0, sizeof(cores), &cores) != 0 ||
                              std::cmp_greater_equal(CPU_COUNT(&cores), 2 * control.runs_at_once);
  return (!has_spare_core || total_size(input) < small_capture) &&
         std::ranges::all_of(input.paths, capture::is_plain_file);
}

Outcome run_in_place(const Input& input, Feeder& feeder) {
  std::optional<std::string> error;
  try {
    error = capture::read_parts(input.paths, feeder);
  } catch (const capture::Stopped&) {
    error.reset();
  }
  feeder.finish(std::move(error));
  return feeder.outcome();
}

}  // namespace

class Pass::Reading {
 public:
  Reading(const Input& input, const engine::Options& options, events::Sink& sink, const Control& control)
      : feeder_(input, options, sink, control), reader_(std::in_place, input.paths) {}

  bool advance() {
    if (!reader_) return false;
    std::optional<std::string> error;
    try {
      feeder_.heed_stop();
      const capture::Batch* batch = reader_->next(tick);
      if (batch == nullptr) {
        feeder_.report_progress();
        return true;
      }
      take(*batch);
      if (!batch->last) return true;
      error = batch->error;
    } catch (const capture::Stopped&) {
      error.reset();
    }
    reader_.reset();
    feeder_.finish(std::move(error));
    return false;
  }

  [[nodiscard]] const Outcome& outcome() const { return feeder_.outcome(); }

 private:
  void take(const capture::Batch& batch) {
    capture::Prefetcher ahead(batch);
    for (const Frame& frame : batch.frames) {
      ahead.pass(frame);
      feeder_.on_frame(frame);
    }
    if (batch.cut_part) feeder_.on_cut(*batch.cut_part);
    feeder_.on_bytes_read(batch.bytes_read, false);
  }

  Feeder feeder_;
  std::optional<capture::Reader> reader_;
};

Pass::Pass(const Input& input, const engine::Options& options, events::Sink& sink, const Control& control)
    : reading_(std::make_unique<Reading>(input, options, sink, control)) {}

Pass::~Pass() = default;

bool Pass::advance() { return reading_->advance(); }

const Outcome& Pass::outcome() const { return reading_->outcome(); }

Outcome run(const Input& input, const engine::Options& options, events::Sink& sink, const Control& control) {
  if (is_faster_in_place(input, control)) {
    Feeder feeder(input, options, sink, control);
    return run_in_place(input, feeder);
  }
  Pass pass(input, options, sink, control);
  while (pass.advance()) {
  }
  return pass.outcome();
}

}  // namespace t10pi::scan
