#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "events/command.h"
#include "events/interval.h"

// What one command did to some blocks of a disk.
namespace t10pi::scan {

// The LBAs that it read, verified, wrote, unmapped or formatted, or would have if it had succeeded.
std::vector<Range> touched_blocks(const events::Command& command);
bool touches(const events::Command& command, Range lbas);
// The same, asked at the command's start, when some have yet to say which blocks they mean.
bool may_touch(const events::Command& command, Range lbas);

constexpr std::string_view verb(events::Effect effect) {
  constexpr std::array<std::string_view, 7> verbs{"", "read", "verify", "write", "unmap", "format", ""};
  return verbs[static_cast<std::size_t>(effect)];
}

struct BlockEvent {
  events::CommandNumber command = 0;
  Moment start;
  std::string_view name;
  events::Effect effect = events::Effect::none;
  std::string status;
  bool succeeded = false;
  std::vector<std::uint64_t> guards;  // As sent, for each interval that was captured. The first 64 at most.
  int guard_digits = 4;
  events::Result result = events::Result::no_pi;  // For these blocks, whatever the command's others did.
  std::string remark;                             // "wrong guard: a flipped bit"
};

// Follows the commands that touch some blocks, from a sink's events.
class BlockWatch {
 public:
  explicit BlockWatch(Range lbas) : lbas_(lbas) {}

  [[nodiscard]] Range lbas() const { return lbas_; }
  void on_interval(const events::Command& command, const events::Interval& interval);
  // Nothing if the command did not touch them.
  std::optional<BlockEvent> on_command_end(const events::Command& command);

 private:
  struct Guard {
    std::uint64_t value = 0;
    bool escaped = false;
  };
  using Guards = std::map<std::pair<pi::Lba, std::uint32_t>, Guard>;
  struct Seen {
    Guards watched;
    Guards of_first_block;
    bool other_blocks = false;
    std::uint64_t count = 0;  // Of watched intervals.
    int guard_digits = 4;
  };

  Range lbas_;
  std::unordered_map<events::CommandNumber, Seen> open_;
};

}  // namespace t10pi::scan
