#include "scan/run.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "capture/file_source.h"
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

}  // namespace

class Pass::Reading {
 public:
  Reading(Input input, const engine::Options& options, events::Sink& sink, Control control)
      : input_(std::move(input)), sink_(sink), control_(std::move(control)), engine_(options, sink) {
    progress_.bytes_total = total_size(input_);
  }

  bool advance() {
    if (!reader_) return false;
    bool more = !must_stop();
    if (more) {
      const capture::Batch* batch = reader_->next(tick);
      more = batch == nullptr || take(*batch);
      report_progress();
    }
    if (more) return true;
    reader_.reset();
    engine_.finish();
    outcome_.totals = engine_.totals();
    return false;
  }

  [[nodiscard]] const Outcome& outcome() const { return outcome_; }

 private:
  // False when there is no more to do.
  bool take(const capture::Batch& batch) {
    capture::Prefetcher ahead(batch);
    for (const Frame& frame : batch.frames) {
      if (must_stop()) return false;
      ahead.pass(frame);
      if (progress_.packets++ == 0) outcome_.first_time = frame.time;
      outcome_.last_time = std::max(outcome_.last_time, frame.time);
      last_seen_ = {frame.number, frame.time};
      engine_.feed(frame);
      if (control_.after_frame && !control_.after_frame(frame)) return false;
    }
    progress_.bytes_read = batch.bytes_read;
    if (batch.cut_part) sink_.on_warning(cut_warning(*batch.cut_part, input_.paths.size(), last_seen_));
    outcome_.error = batch.error;
    return !batch.last;
  }

  // A pipe cannot be read again, so what is already on its way is still taken.
  bool must_stop() {
    if (control_.stop == nullptr || !control_.stop->load(std::memory_order_relaxed)) return false;
    if (!std::exchange(outcome_.stopped, true)) stop_time_ = Clock::now();
    return progress_.bytes_total != 0 || Clock::now() - stop_time_ > pipe_grace;
  }

  void report_progress() {
    if (!control_.on_progress || Clock::now() < next_report_) return;
    next_report_ = Clock::now() + tick;
    Progress progress = progress_;
    // A file may grow while it is read, and a copy that is unpacked first is longer than the file.
    if (progress.bytes_total > 0) progress.bytes_read = std::min(progress.bytes_read, progress.bytes_total);
    control_.on_progress(progress);
  }

  Input input_;
  events::Sink& sink_;
  Control control_;
  engine::Engine engine_;
  std::optional<capture::Reader> reader_{std::in_place, input_.paths};
  Outcome outcome_;
  Progress progress_;
  Moment last_seen_;
  Clock::time_point next_report_;
  Clock::time_point stop_time_;
};

Pass::Pass(const Input& input, const engine::Options& options, events::Sink& sink, const Control& control)
    : reading_(std::make_unique<Reading>(input, options, sink, control)) {}

Pass::~Pass() = default;

bool Pass::advance() { return reading_->advance(); }

const Outcome& Pass::outcome() const { return reading_->outcome(); }

Outcome run(const Input& input, const engine::Options& options, events::Sink& sink, const Control& control) {
  Pass pass(input, options, sink, control);
  while (pass.advance()) {
  }
  return pass.outcome();
}

}  // namespace t10pi::scan
