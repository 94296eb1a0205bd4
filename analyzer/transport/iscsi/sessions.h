#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "base/budget.h"
#include "transport/task_table.h"

namespace t10pi::transport::iscsi {

// One or more connections that share task tags.
class Session {
 public:
  explicit Session(Nexus logged_in) : nexus(std::move(logged_in)) {}

  Nexus nexus;
  std::size_t connections = 0;
  // How often PDUs of the initiator, and of the target, may have gone unseen.
  std::array<std::uint64_t, 2> losses{};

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

  void end(CommandEnd how) {
    if (attachment) attachment->on_end(*this, how);
    how.identity = std::max(how.identity, identity);
    listener->on_command_end(std::move(task), how);
  }
};

// What all iSCSI connections of a capture share.
struct Sessions {
  explicit Sessions(Context& shared) : context(shared), tasks(shared.listener) {}

  Context& context;
  TaskTable<OpenCommand> tasks;
  LruMap<std::string, std::shared_ptr<Session>> by_login;
  Budget resynchronising_bytes{limits::resynchronising_bytes};
};

}  // namespace t10pi::transport::iscsi
