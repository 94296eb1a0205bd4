#pragma once

#include <atomic>

#include "cli/invocation.h"

// Each returns the exit status, or throws Trouble.
namespace t10pi::cli {

int check(const Invocation& invocation, const std::atomic<bool>& stop);
int list_commands(const Invocation& invocation, std::atomic<bool>& stop);
int show(const Invocation& invocation, const std::atomic<bool>& stop);
int extract(const Invocation& invocation, const std::atomic<bool>& stop);

}  // namespace t10pi::cli
