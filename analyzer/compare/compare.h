#pragma once

#include "compare/comparison.h"
#include "scan/run.h"

namespace t10pi::compare {

// Matches the commands of two captures of the same traffic, and finds what changed between them. It keeps
// to Options::ledger_bytes. It reads a second time for the bytes of commands that are not plainly equal, so
// a pipe is copied to a temporary file first.
Comparison compare(const scan::Input& first, const scan::Input& second, const engine::Options& options,
                   const scan::Control& control = {});

}  // namespace t10pi::compare
