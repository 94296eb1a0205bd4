#include "dump/run.h"

#include <chrono>

#include "dump/stretches.h"

namespace t10pi::dump {

scan::Outcome run(const Input& input, const engine::Options& options, events::Sink& sink,
                  const scan::Control& control) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds between_reports{50};
  scan::Outcome outcome;
  sink.on_device(device_of(input));
  try {
    Stretches stretches(input, options, sink, control.stop);
    Clock::time_point next_report;
    for (events::CommandNumber number = 1; stretches.check(number, options.details); ++number) {
      outcome.totals = stretches.totals();
      if (!control.on_progress || Clock::now() < next_report) continue;
      next_report = Clock::now() + between_reports;
      control.on_progress(
          {.bytes_read = stretches.data().stored_position(), .bytes_total = stretches.data().stored_size()});
    }
    stretches.require_end();
  } catch (const Unreadable& trouble) {
    outcome.error = trouble.what();
  } catch (const capture::Stopped&) {
    outcome.stopped = true;
  }
  return outcome;
}

}  // namespace t10pi::dump
