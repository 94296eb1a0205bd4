#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <vector>

#include "scan/run.h"

namespace t10pi::cli {

// One line on standard error, if that is a terminal and the run is long. It is erased at the end.
class ProgressBar {
 public:
  explicit ProgressBar(std::size_t inputs);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  // For the run of one input, on any thread.
  [[nodiscard]] scan::Control control(std::size_t input, const std::atomic<bool>& stop);
  void finish(std::size_t input);

 private:
  using Clock = std::chrono::steady_clock;

  void update(std::size_t input, const scan::Progress& progress);
  [[nodiscard]] std::string text() const;

  std::optional<std::size_t> width_;
  std::mutex mutex_;
  std::vector<scan::Progress> progress_;
  Clock::time_point next_draw_;
  bool drawn_ = false;
};

}  // namespace t10pi::cli
