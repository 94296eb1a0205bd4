#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/options.h"
#include "events/sink.h"
#include "events/totals.h"

namespace t10pi::scan {

// One capture: a file, "-" for standard input, or the consecutive parts of a rotated one.
struct Input {
  std::vector<std::string> paths;
};

struct Progress {
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_total = 0;  // 0 for a pipe.
  std::uint64_t packets = 0;
};

struct Control {
  // Set it from another thread or a signal handler to stop reading, even while a pipe is silent.
  const std::atomic<bool>* stop = nullptr;
  std::function<void(const Progress&)>
      on_progress;  // Called on the running thread, at most 20 times a second.
  // Called after the engine has had each frame. Returning false ends the run, which does not count as
  // stopped.
  std::function<bool(const Frame&)> after_frame;
  std::size_t runs_at_once = 1;  // How many share the cores.
};

struct Outcome {
  events::Totals totals;
  Nanoseconds first_time = 0;  // Of the first frame.
  Nanoseconds last_time = 0;   // The latest of any frame.
  bool stopped = false;
  // One line that names the file and the cause. What was read before it has reached the sink all the same.
  std::optional<std::string> error;
};

// Reads `input` through an engine into `sink`. A file cut in mid-packet is a warning, not an error.
Outcome run(const Input& input, const engine::Options& options, events::Sink& sink,
            const Control& control = {});

// A run that its caller takes forward in steps, so that it can keep pace with another.
class Pass {
 public:
  Pass(const Input& input, const engine::Options& options, events::Sink& sink, const Control& control = {});
  ~Pass();
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;

  // Reads up to a few thousand frames. False at the end, when the sink has had everything.
  bool advance();
  [[nodiscard]] const Outcome& outcome() const;

 private:
  class Reading;
  std::unique_ptr<Reading> reading_;
};

}  // namespace t10pi::scan
