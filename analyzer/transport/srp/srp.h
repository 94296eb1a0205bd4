#pragma once

#include <memory>

#include "transport/rdma/upper_protocol.h"
#include "transport/task_table.h"

namespace t10pi::transport::srp {

struct OpenCommand {
  Listener* listener = nullptr;
  std::unique_ptr<Task> task;
  std::shared_ptr<rdma::Transfer> transfer;

  void end(CommandEnd how) {
    transfer->end(how);
    listener->on_command_end(std::move(task), how);
  }
};

// The SCSI RDMA Protocol. Each connection is a login of its own.
class Srp final : public rdma::Service {
 public:
  explicit Srp(Context& context) : context_(context), tasks_(context.listener) {}

  [[nodiscard]] std::optional<rdma::Role> sender_of(Bytes start, bool is_whole) const override;
  std::unique_ptr<rdma::UpperProtocol> open(const rdma::Opening& opening) override;
  bool drop_oldest_command() override { return tasks_.drop_oldest(); }

 private:
  Context& context_;
  TaskTable<OpenCommand> tasks_;
};

}  // namespace t10pi::transport::srp
