#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "base/budget.h"
#include "transport/iscsi/digest_faults.h"
#include "transport/iscsi/login.h"
#include "transport/iscsi/resendable.h"
#include "transport/task_table.h"

namespace t10pi::transport::iscsi {

// One or more connections that share task tags.
class Session {
 public:
  explicit Session(Nexus logged_in) : nexus(std::move(logged_in)) {}

  Nexus nexus;
  std::size_t connections = 0;
  std::optional<std::uint32_t> recovery_level;  // Unknown without the login that began the session.
  std::optional<Moment> dropped;                // When its last connection ended.
  bool is_over = false;
  // How often PDUs of the initiator, and of the target, may have gone unseen.
  std::array<std::uint64_t, 2> losses{};

  [[nodiscard]] bool may_resend() const { return recovery_level != 0U; }
  void note_tag(std::uint32_t tag) {
    reuses_tags_ |=
        std::ranges::count(std::span(recent_tags_).first(std::min(tags_, recent_tags_.size())), tag) != 0;
    recent_tags_[tags_++ % recent_tags_.size()] = tag;
  }
  // Some initiators count their tags up, and others take the first that is free.
  [[nodiscard]] bool may_reuse_tags_soon() const { return reuses_tags_ || tags_ < recent_tags_.size(); }

 private:
  std::array<std::uint32_t, 16> recent_tags_{};
  std::size_t tags_ = 0;
  bool reuses_tags_ = false;
};

struct OpenCommand;

// What a carrier that moves the data itself, as iSER does, keeps for one command.
class Attachment {
 public:
  virtual ~Attachment() = default;
  // However the command ends: the last chance to pass data to its task.
  virtual void on_end(OpenCommand& command, CommandEnd& how) = 0;
};

struct OpenCommand {
  Listener* listener = nullptr;
  std::unique_ptr<Task> task;
  std::uint32_t command_number = 0;  // CmdSN
  std::array<std::uint8_t, 16> cdb{};
  bool reads = false;
  bool writes = false;
  std::array<std::uint64_t, 2> next_offset{};  // By Direction.
  std::array<std::uint64_t, 2> losses_at_start{};
  Identity identity = Identity::certain;
  std::unique_ptr<Attachment> attachment;
  std::unique_ptr<Resendable> resendable;  // If set, it gets the data in the task's stead.

  void end(CommandEnd how);
};

// What all iSCSI connections of a capture share.
class Sessions {
 public:
  explicit Sessions(Context& shared) : context(shared), tasks(shared.listener) {}

  // Adds a connection to the session that its login names, or else to a new one.
  std::shared_ptr<Session> join(const Login& login, Nexus unnamed, Moment when);
  // Commands outlast the last connection only where a new one may take them over.
  void leave(Session& session, Moment when);
  void close(Session& session, Moment when);

  Context& context;
  Budget resynchronising_bytes{limits::resynchronising_bytes};
  Budget resendable_bytes{limits::resendable_bytes};
  TaskTable<OpenCommand> tasks;
  DigestFaults digest_faults;

 private:
  LruMap<std::string, std::shared_ptr<Session>> by_login_;
  LruMap<std::string, std::shared_ptr<Session>> by_ports_;  // The latest of each.
};

}  // namespace t10pi::transport::iscsi
