#pragma once

#include "scan/run.h"
#include "scan/touch.h"

namespace t10pi::scan {

class CommandIndex;

// What happened to one block of one logical unit, on any path to it.
struct BlockHistory {
  pi::Lba lba;
  std::vector<BlockEvent> events;  // By command number.
  std::uint64_t left_out = 0;      // The earliest, of a block that thousands of commands touched.
};

struct HistoryResult {
  std::optional<BlockHistory> history;  // Empty with no error when stopped.
  std::optional<std::string> error;
};

// A command's first failing block, or else its first. Nothing on tape, where blocks have no address.
std::optional<pi::Lba> block_of_interest(const events::Command& command);

// Reads the whole capture, or with an index of it just the commands that touch the block.
HistoryResult history(const Input& input, const engine::Options& options, events::DeviceId device,
                      pi::Lba lba, const Control& control = {}, const CommandIndex* index = nullptr);

}  // namespace t10pi::scan
