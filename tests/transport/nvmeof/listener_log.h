#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "support/nvme/commands.h"
#include "support/wire.h"
#include "transport/events.h"

namespace t10pi::test {

struct LoggedCommand {
  transport::Nexus nexus;
  transport::Dialect dialect = transport::Dialect::scsi;
  std::uint64_t nsid = 0;
  Buffer entry;
  Place place;
  Buffer data;  // As long as announced, with zeros where nothing came.
  std::uint64_t captured = 0;
  std::uint64_t lost = 0;
  bool damaged = false;
  std::optional<std::uint16_t> status;
  bool aborted = false;
  transport::Identity identity = transport::Identity::certain;

  // Whether it is `sent`, with all of its data and its status.
  [[nodiscard]] bool is(const NvmeCommand& sent) const;
};

// All that the transports said of some packets.
struct ListenerLog {
  explicit ListenerLog(const Packets& packets);

  // Those that came on an I/O queue, but for Connect.
  [[nodiscard]] std::vector<LoggedCommand> io() const;

  std::deque<LoggedCommand> commands;
  std::string warnings;  // Each kind once, with spaces between.
  std::vector<std::uint64_t> logouts;
  std::map<std::string, std::uint64_t> unread;
  std::uint64_t bytes_without_command = 0;
  bool may_lack_commands = false;
};

}  // namespace t10pi::test
