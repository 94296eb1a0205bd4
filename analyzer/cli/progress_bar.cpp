#include "cli/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "cli/terminal.h"
#include "report/wording.h"

namespace t10pi::cli {
namespace {

constexpr std::chrono::milliseconds first_delay{500};
constexpr std::chrono::milliseconds redraw_delay{100};
constexpr std::size_t bar_width = 30;
constexpr const char* erase_line = "\r\x1b[K";

}  // namespace

ProgressBar::ProgressBar(std::size_t inputs)
    : width_(terminal_width(STDERR_FILENO)), progress_(inputs), next_draw_(Clock::now() + first_delay) {}

ProgressBar::~ProgressBar() {
  if (drawn_) std::fputs(erase_line, stderr);
}

scan::Control ProgressBar::control(std::size_t input, const std::atomic<bool>& stop) {
  if (!width_) return {&stop};
  return {&stop, [this, input](const scan::Progress& progress) { update(input, progress); }};
}

void ProgressBar::finish(std::size_t input) {
  const std::lock_guard lock(mutex_);
  progress_[input].bytes_read = progress_[input].bytes_total = 1;
}

void ProgressBar::update(std::size_t input, const scan::Progress& progress) {
  const std::lock_guard lock(mutex_);
  progress_[input] = progress;
  if (Clock::now() < next_draw_) return;
  next_draw_ = Clock::now() + redraw_delay;
  drawn_ = true;
  std::fputs((erase_line + text().substr(0, *width_ - 1)).c_str(), stderr);
}

std::string ProgressBar::text() const {
  double done = 0;
  std::uint64_t packets = 0;
  std::uint64_t bytes = 0;
  bool endless = false;
  for (const scan::Progress& progress : progress_) {
    packets += progress.packets;
    bytes += progress.bytes_read;
    if (progress.bytes_total == 0) {
      endless = endless || progress.packets + progress.bytes_read != 0;
    } else {
      done +=
          std::min(1.0, static_cast<double>(progress.bytes_read) / static_cast<double>(progress.bytes_total));
    }
  }
  // A dump has no packets.
  const std::string count = packets == 0 && bytes >= limits::mebibyte
                                ? report::grouped(bytes / limits::mebibyte) + " MiB"
                                : report::counted(packets, "packet");
  if (endless || done == 0) return count + " read; Ctrl-C stops";
  done /= static_cast<double>(progress_.size());
  const std::string bar(static_cast<std::size_t>(done * bar_width), '#');
  return fmt::format("[{:.<{}}] {:3.0f}%  {}", bar, bar_width, done * 100, count);
}

}  // namespace t10pi::cli
