#include "cli/signals.h"

#include <csignal>
#include <cstdint>
#include <ctime>

namespace t10pi::cli {
namespace {

std::atomic<bool> stop_requested{false};
std::atomic<std::int64_t> first_signal_ms{0};

// One request can arrive twice: `timeout` signals both the program and its process group.
void on_signal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000 + 1;
  std::int64_t first_ms = 0;
  if (!first_signal_ms.compare_exchange_strong(first_ms, now_ms) && now_ms - first_ms >= 1000) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
  stop_requested = true;
}

}  // namespace

std::atomic<bool>& stop_on_signals() {
  struct sigaction action{};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return stop_requested;
}

}  // namespace t10pi::cli
