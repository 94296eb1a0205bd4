#pragma once

#include <atomic>

namespace t10pi::cli {

// From now on SIGINT and SIGTERM set the flag, so that what was read is still reported; another one a second
// or more later ends the program. A write that fails returns an error and raises no signal.
std::atomic<bool>& stop_on_signals();

}  // namespace t10pi::cli
