#pragma once

#include <string>
#include <vector>

#include "support/recording.h"
#include "transport/transports.h"

namespace t10pi::test {

// What the transports say of logins and of commands' ends, with no engine above them.
struct Listening : transport::Listener {
  explicit Listening(const Packets& packets) {
    transport::Transports transports(*this, false);
    for (FrameNumber number = 0; const Packet& packet : packets) transports.feed(as_frame(packet, ++number));
    transports.finish();
  }

  std::vector<transport::Nexus> nexuses;  // Of each command.
  std::vector<bool> overflows;            // Of each status.
  std::vector<std::uint64_t> logouts;

 private:
  struct Idle : transport::Task {
    void on_data(transport::Direction /*direction*/, std::uint64_t /*offset*/,
                 const Chunk& /*chunk*/) override {}
    void on_gap(transport::Direction /*direction*/, Range /*range*/, bool /*snapped*/) override {}
    void on_damage(transport::Direction /*direction*/, Range /*range*/, Warning /*fault*/) override {}
    void on_wire(const transport::WirePiece& /*piece*/) override {}
  };

  std::unique_ptr<transport::Task> on_command(const transport::CommandStart& start) override {
    nexuses.push_back(start.nexus);
    return std::make_unique<Idle>();
  }
  void on_command_end(std::unique_ptr<transport::Task> /*task*/, const transport::CommandEnd& end) override {
    if (end.status) overflows.push_back(end.status->overflowed);
  }
  void on_logout(std::uint64_t nexus, Moment /*when*/) override { logouts.push_back(nexus); }
  void on_attention(const transport::Nexus& /*nexus*/, Lun /*lun*/, Bytes /*sense*/) override {}
  void on_unseen_commands(std::uint64_t /*data_bytes*/) override {}
  void on_unread_frames(std::string_view /*kind*/, std::uint64_t /*count*/) override {}
  void on_disorder() override {}
  void on_login_wire(const transport::WirePiece& /*piece*/) override {}
  void on_warning(const Warning& /*warning*/) override {}
};

}  // namespace t10pi::test
