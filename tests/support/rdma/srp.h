#pragma once

#include "support/rdma/link.h"
#include "support/session.h"

namespace t10pi::test {

struct SrpOptions {
  LinkOptions link;
  std::size_t piece = SIZE_MAX;        // Longer data lies in scattered buffers of this size.
  std::size_t most_descriptors = 255;  // In a command. The target fetches the table for the rest.
  std::size_t immediate = 0;           // Data-out of up to this length travels in its command.
  std::uint16_t immediate_data_at = 68;
};

// All buffers have one key, and commands with the same tag have the same addresses.
class SrpSession final : public Session {
 public:
  explicit SrpSession(Wire& wire, SrpOptions options = {});

  void respond(Task& task) override;
  void abort(Task& task) override { manage(0x01, task); }
  void reset_lun(std::uint64_t lun) override { manage(0x08, {.exchange = {.lun = lun}}); }

  RdmaLink& link() { return *link_; }

 private:
  void send_command(Task& task) override;
  void solicit(Task& task, std::size_t offset, std::size_t size) override { move(task, true, offset, size); }
  void deliver(Task& task, std::size_t offset, std::size_t size) override { move(task, false, offset, size); }

  [[nodiscard]] RemoteBuffer place_of(const Task& task, bool is_out, std::size_t offset) const;
  [[nodiscard]] Buffer table_of(const Task& task, bool is_out) const;
  void describe(const Task& task, bool is_out, Buffer& command) const;
  void move(const Task& task, bool is_out, std::size_t offset, std::size_t size);
  void manage(std::uint8_t function, const Task& task);

  SrpOptions options_;
  std::unique_ptr<RdmaLink> link_;
};

}  // namespace t10pi::test
