#pragma once

#include <iosfwd>

#include "redact/removed.h"
#include "scan/inspect.h"

namespace t10pi::redact {

struct Result {
  // Of the new capture.
  std::uint64_t frames = 0;
  std::uint64_t commands = 0;
  events::CommandNumber number = 0;  // Of the command that was extracted.

  // Whether checking it gives every command the same findings and causes, as far as it was asked to keep.
  bool reproduces = false;
  std::uint64_t changed = 0;  // Commands for which redacting changed them, and the first few.
  std::vector<events::CommandNumber> first_changed;

  Removed removed;
  bool was_cut_short = false;        // The original ends in the middle of a frame.
  std::optional<std::string> error;  // Then nothing was written.
};

// Writes a capture that has the same commands, in which user data and names are replaced and the findings
// stay. No frame is copied: the traffic is made anew from the fields that are known to be safe. It reads
// twice, and copies a pipe to a temporary file first.
Result redact(const scan::Input& input, const engine::Options& options, const std::string& output_path,
              const scan::Control& control = {});

// The same for what scan::extract would write.
Result extract(const scan::Input& input, const engine::Options& options, scan::CommandChoice choice,
               const std::string& output_path, const scan::Control& control = {});

// Sentences on what was removed and what remains. The last says whether the findings are the same.
std::vector<std::string> summary(const Result& result);
void write_json(std::ostream& out, const Result& result, const std::string& output_path);

}  // namespace t10pi::redact
