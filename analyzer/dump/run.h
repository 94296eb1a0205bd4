#pragma once

#include <optional>
#include <string>

#include "dump/input.h"
#include "scan/inspect.h"
#include "scan/run.h"

// A dump gives the events that a capture does: one device and one unit, whose transport is `file`, and a read
// command for each stretch of about 1 MiB. Frames and times are 0, and no command has a CDB or a status. Of
// the options, `all_units` and `details` count.
namespace t10pi::dump {

scan::Outcome run(const Input& input, const engine::Options& options, events::Sink& sink,
                  const scan::Control& control = {});

// A stretch, by its command's number, or else one block of it.
struct Choice {
  events::CommandNumber number = 0;
  std::uint64_t lba = 0;
};

scan::InspectResult inspect(const Input& input, const engine::Options& options, Choice choice,
                            const scan::Control& control = {});

// The dump that a regular file is, or is the data or the PI of, by its content and the names of its
// neighbours.
std::optional<Input> recognise(const std::string& path);

}  // namespace t10pi::dump
