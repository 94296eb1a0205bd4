#include "transport/nvmeof/listener_log.h"

#include <algorithm>

#include "transport/transports.h"

namespace t10pi::test {
namespace {

using transport::Direction;

struct LoggingTask final : transport::Task {
  explicit LoggingTask(LoggedCommand& logged) : command(logged) {}

  void on_data(Direction /*direction*/, std::uint64_t offset, const Chunk& chunk) override {
    put(command.data, offset, chunk.bytes);
    command.captured += chunk.size();
  }
  void on_gap(Direction /*direction*/, Range range, bool /*snapped*/) override {
    command.lost += range.size();
  }
  void on_damage(Direction /*direction*/, Range /*range*/, Warning /*fault*/) override {
    command.damaged = true;
  }
  void on_wire(const transport::WirePiece& /*piece*/) override {}

  LoggedCommand& command;
};

struct Logger final : transport::Listener {
  explicit Logger(ListenerLog& filled) : log(filled) {}

  std::unique_ptr<transport::Task> on_command(const transport::CommandStart& start) override {
    log.commands.push_back({start.nexus, start.dialect, start.lun.bytes, slice(start.cdb, 0), start.cdb_place,
                            Buffer(start.read_length + start.write_length)});
    return std::make_unique<LoggingTask>(log.commands.back());
  }
  void on_command_end(std::unique_ptr<transport::Task> task, const transport::CommandEnd& end) override {
    LoggedCommand& command = dynamic_cast<LoggingTask&>(*task).command;
    if (end.status) command.status = end.status->code;
    command.aborted = end.aborted;
    command.identity = end.identity;
  }
  void on_warning(const Warning& warning) override {
    const std::string kind(name(warning.kind));
    if (log.warnings.find(kind) == std::string::npos)
      log.warnings += (log.warnings.empty() ? "" : " ") + kind;
  }
  void on_unseen_commands(std::uint64_t data_bytes) override {
    log.may_lack_commands = true;
    log.bytes_without_command += data_bytes;
  }
  void on_logout(std::uint64_t nexus, Moment /*when*/) override { log.logouts.push_back(nexus); }
  void on_unread_frames(std::string_view kind, std::uint64_t count) override {
    log.unread[std::string(kind)] += count;
  }
  void on_attention(const transport::Nexus& /*nexus*/, Lun /*lun*/, Bytes /*sense*/) override {}
  void on_disorder() override {}
  void on_login_wire(const transport::WirePiece& /*piece*/) override {}

  ListenerLog& log;
};

}  // namespace

bool LoggedCommand::is(const NvmeCommand& sent) const {
  return entry[0] == sent.entry[0] && slice(entry, 40) == slice(sent.entry, 40) &&
         data == (sent.out.empty() ? sent.in : sent.out) && captured == data.size() && status == sent.status;
}

ListenerLog::ListenerLog(const Packets& packets) {
  Logger logger(*this);
  transport::Transports transports(logger, false);
  FrameNumber number = 0;
  for (const Packet& packet : packets) {
    transports.feed({++number, packet.time, static_cast<LinkType>(packet.link), packet.bytes,
                     static_cast<std::uint32_t>(packet.bytes.size() + packet.snapped)});
  }
  transports.finish();
}

std::vector<LoggedCommand> ListenerLog::io() const {
  std::vector<LoggedCommand> found;
  std::ranges::copy_if(commands, std::back_inserter(found), [](const LoggedCommand& command) {
    return command.dialect == transport::Dialect::nvme_io && command.entry[0] != 0x7F;
  });
  return found;
}

}  // namespace t10pi::test
