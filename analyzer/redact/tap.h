#pragma once

#include <functional>
#include <map>

#include "events/sink.h"
#include "scan/transfer.h"
#include "transport/transports.h"

namespace t10pi::redact {

// What a transport told of one command's data.
struct Carriage {
  struct Way {
    std::uint64_t length = 0;   // As announced.
    std::uint64_t reached = 0;  // By data or a gap.
    bool snapped = false;
    std::vector<Range> damaged;
  };

  events::CommandNumber number = 0;
  std::array<Way, 2> ways;  // By Direction.
  Moment last_seen;
  bool saw_damaged_header = false;  // Some frame or PDU had one while the command was open.
};

// Takes a capture's commands in the order of the wire.
class Audience {
 public:
  virtual ~Audience() = default;
  virtual void on_start(events::CommandNumber /*number*/, const transport::CommandStart& /*start*/) {}
  // `whole` has the bytes. If `judged`, it also has all that the engine makes of them.
  virtual void on_end(const Carriage& /*carriage*/, const transport::CommandEnd& /*end*/,
                      scan::WholeCommand& /*whole*/, bool /*judged*/) {}
  virtual void on_attention(const transport::Nexus& /*nexus*/, Lun /*lun*/, Bytes /*sense*/) {}
  virtual void on_unseen_commands(std::uint64_t /*data_bytes*/) {}
  virtual void on_logout(std::uint64_t /*nexus*/, Moment /*when*/) {}

  // From the engine. A command that is `late` has already had its on_end.
  virtual void on_device(const events::Device& /*device*/) {}
  virtual void on_judged(const scan::WholeCommand& /*whole*/, bool /*late*/) {}
  virtual void on_warning(const Warning& /*warning*/) {}
};

// The engine's events lack what only a transport knows: residuals, raw sense, gaps and bad digests. So the
// frames go through the transports a second time, and the two accounts of each command are joined.
class Tap final : transport::Listener {
 public:
  Tap(Audience& audience, bool keeps_bytes);
  ~Tap() override;
  Tap(const Tap&) = delete;
  Tap& operator=(const Tap&) = delete;

  // For an engine with Options::details, which must have each frame, and the end, before this does.
  events::Sink& sink();
  void feed(const Frame& frame) { transports_.feed(frame); }
  void finish() { transports_.finish(); }

 private:
  class Judgements;
  class OpenTask;

  std::unique_ptr<transport::Task> on_command(const transport::CommandStart& start) override;
  void on_command_end(std::unique_ptr<transport::Task> task, const transport::CommandEnd& end) override;
  void on_attention(const transport::Nexus& nexus, Lun lun, Bytes sense) override {
    audience_.on_attention(nexus, lun, sense);
  }
  void on_unseen_commands(std::uint64_t data_bytes) override { audience_.on_unseen_commands(data_bytes); }
  void on_logout(std::uint64_t nexus, Moment when) override { audience_.on_logout(nexus, when); }
  void on_unread_frames(std::string_view /*kind*/, std::uint64_t /*count*/) override {}
  // Either keeps the engine from comparing reads with earlier writes.
  void on_disorder() override { audience_.on_unseen_commands(0); }
  void on_login_wire(const transport::WirePiece& /*piece*/) override {}
  void on_warning(const Warning& warning) override;

  Audience& audience_;
  std::unique_ptr<Judgements> judgements_;
  std::uint64_t room_;  // For the bytes of open commands.
  events::CommandNumber last_number_ = 0;
  events::CommandNumber last_number_at_damage_ = 0;
  transport::Transports transports_{*this, false};
};

}  // namespace t10pi::redact
