#pragma once

#include "cli/options/arguments.h"
#include "redact/redact.h"

namespace t10pi::cli {

// Says what went into the capture at `path`, and returns the exit status. Throws Trouble.
int report_redaction(const redact::Result& result, const std::string& path, const Arguments& arguments);

}  // namespace t10pi::cli
