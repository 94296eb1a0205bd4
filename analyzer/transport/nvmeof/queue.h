#pragma once

#include <memory>
#include <optional>

#include "transport/nvmeof/capsule.h"
#include "transport/nvmeof/controllers.h"
#include "transport/nvmeof/held_connect.h"
#include "transport/rdma/transfer.h"
#include "transport/task_table.h"

namespace t10pi::transport::nvmeof {

// How often messages of the host, and of the target, may have gone unseen.
struct Losses {
  std::uint64_t of_host = 0;
  std::uint64_t of_target = 0;
};

struct Outstanding {
  Listener* listener = nullptr;
  std::unique_ptr<Task> task;
  std::unique_ptr<HeldConnect> stand_in;
  std::shared_ptr<rdma::Transfer> transfer;  // Over RDMA.
  std::optional<Direction> direction;
  std::uint64_t length = 0;
  Losses losses_at_start;
  Identity identity = Identity::certain;

  // Takes the data, at offsets from the start of the buffer.
  [[nodiscard]] Task& receiver() const { return stand_in ? *stand_in : *task; }
  [[nodiscard]] bool has_room_for(Direction way, Range range) const {
    return way == direction && range.begin <= range.end && range.end <= length;
  }
  void doubt(Identity at_best) { identity = std::max(identity, at_best); }
  void end(CommandEnd how) {
    how.identity = identity;
    if (transfer) transfer->end(how);
    listener->on_command_end(std::move(task), how);
  }
};

// What all queues of one transport share.
struct Fabric {
  Fabric(Context& shared, Protocol protocol)
      : context(shared), controllers(shared, protocol), tasks(shared.listener) {}

  Context& context;
  Controllers controllers;
  TaskTable<Outstanding> tasks;  // By queue and command ID.
};

// The commands of one submission queue and their completions, whichever transport carries them.
class Queue {
 public:
  Queue(Fabric& fabric, std::uint64_t connection, Addresses addresses)
      : fabric_(fabric), connection_(connection), addresses_(std::move(addresses)) {}

  // For a transport that tells the queue's number by itself.
  void set_number(std::uint16_t number);
  void start(Submission command, std::uint64_t length, Place place, Moment seen);
  // The command that a message with this ID belongs to. If there is none, that is reported.
  bool attach(std::uint16_t id, std::uint64_t data_bytes, Moment seen);
  Outstanding* find(std::uint16_t id);
  // All the data of a command has gone by.
  void on_data_end(std::uint16_t id);
  // An empty `completion` is a success that came with the data.
  void complete(std::uint16_t id, Completion completion, Moment seen);
  // Ends a command whose completion the capture lacks.
  void abandon(std::uint16_t id);
  void note_loss(bool of_host) { ++(of_host ? losses_.of_host : losses_.of_target); }
  void note_target() { heard_from_target_ = true; }
  void end(Moment when, bool aborted);

  [[nodiscard]] std::uint64_t nexus() const { return controller_ ? controller_->nexus.id : connection_; }

 private:
  void announce(Submission command, Outstanding open, Place place, Moment seen);
  Dialect dialect_of(Submission command, std::uint64_t length);
  void release_connect();
  void heed_connect_status(Completion completion, Moment seen);
  void join(std::shared_ptr<Controller> controller, Moment seen);
  void show_number();

  Fabric& fabric_;
  std::uint64_t connection_;
  Addresses addresses_;
  std::shared_ptr<Controller> controller_;
  std::optional<std::uint16_t> number_;
  bool number_is_shown_ = false;  // To an unnamed controller.
  std::optional<Dialect> dialect_;
  std::optional<Outstanding> held_connect_;
  std::optional<std::uint16_t> connect_id_;  // Until it completes.
  Losses losses_;
  bool heard_from_target_ = false;
  std::optional<std::uint16_t> last_orphan_;
};

}  // namespace t10pi::transport::nvmeof
