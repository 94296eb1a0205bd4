#include "transport/nvmeof/queue.h"

#include <fmt/core.h>

#include <utility>

namespace t10pi::transport::nvmeof {

void Queue::set_number(std::uint16_t number) {
  number_ = number;
  dialect_ = number == 0 ? Dialect::nvme_admin : Dialect::nvme_io;
  show_number();
}

void Queue::start(Submission command, std::uint64_t length, Place place, Moment seen) {
  abandon(command.id());
  Outstanding open{.listener = &fabric_.context.listener,
                   .direction = command.direction(),
                   .length = command.direction() ? length : 0,
                   .losses_at_start = losses_};
  if (command.is_connect()) {
    open.stand_in = std::make_unique<HeldConnect>(command, place, seen);
    held_connect_ = std::move(open);
    connect_id_ = command.id();
  } else {
    announce(command, std::move(open), place, seen);
  }
}

void Queue::announce(Submission command, Outstanding open, Place place, Moment seen) {
  const Dialect dialect = dialect_of(command, open.length);
  if (!controller_ || controller_->is_mixed) join(fabric_.controllers.presume(addresses_), seen);
  open.task = open.listener->on_command({
      .nexus = controller_->nexus,
      .connection = connection_,
      .lun = {command.nsid()},
      .cdb = command.bytes,
      .cdb_place = place,
      .seen = seen,
      .read_length = open.direction == Direction::read ? open.length : 0,
      .write_length = open.direction == Direction::write ? open.length : 0,
      .dialect = dialect,
      .tag = command.id(),
  });
  fabric_.tasks.add(connection_, command.id(), {}, seen, std::move(open));
}

Dialect Queue::dialect_of(Submission command, std::uint64_t length) {
  if (dialect_) return *dialect_;
  const QueueGuess guess = command.guess_queue(length);
  if (guess.is_sure) dialect_ = guess.dialect;
  if (dialect_ == Dialect::nvme_admin) set_number(0);
  return guess.dialect;
}

void Queue::release_connect() {
  if (!held_connect_) return;
  Outstanding open = *std::exchange(held_connect_, std::nullopt);
  HeldConnect& held = *open.stand_in;
  const Submission command = held.command();
  if (open.identity == Identity::certain) {
    const std::uint16_t number = command.connected_queue();
    if (const auto data = held.data())
      join(fabric_.controllers.connect(addresses_, *data, number == 0), held.seen());
    set_number(number);
  }
  announce(command, std::move(open), held.place(), held.seen());
  held.release_to(*find(command.id())->task, nexus());
}

Outstanding* Queue::find(std::uint16_t id) {
  return held_connect_ && connect_id_ == id ? &*held_connect_ : fabric_.tasks.find(connection_, id);
}

bool Queue::attach(std::uint16_t id, std::uint64_t data_bytes, Moment seen) {
  if (const Outstanding* open = find(id)) {
    // Hosts reuse IDs at once, so this one is another command's if a completion and a command were both lost.
    const bool lost_commands = losses_.of_host != open->losses_at_start.of_host;
    const bool lost_completions = losses_.of_target != open->losses_at_start.of_target || !heard_from_target_;
    if (!lost_commands || !lost_completions) return true;
  }
  abandon(id);
  Listener& listener = fabric_.context.listener;
  listener.on_unseen_commands(data_bytes);
  if (data_bytes != 0 && std::exchange(last_orphan_, id) != id) {
    listener.on_warning({WarningKind::data_without_command, seen,
                         "The capture has data without its command, so it cannot be checked."});
  }
  return false;
}

void Queue::abandon(std::uint16_t id) {
  release_connect();
  if (connect_id_ == id) connect_id_.reset();
  fabric_.tasks.end(connection_, id, {});
}

void Queue::on_data_end(std::uint16_t id) {
  if (connect_id_ == id) release_connect();
}

void Queue::complete(std::uint16_t id, Completion completion, Moment seen) {
  release_connect();
  const bool has_entry = !completion.bytes.empty();
  if (has_entry && connect_id_ == id) heed_connect_status(completion, seen);
  if (has_entry && !number_ && completion.queue() != 0) set_number(completion.queue());
  const Status status{.code = has_entry ? completion.status() : std::uint16_t{0}, .sense = completion.bytes};
  const bool others_behind = fabric_.context.others_are_behind();
  fabric_.tasks.end(connection_, id, {.status = status, .seen = seen, .others_behind = others_behind});
}

void Queue::heed_connect_status(Completion completion, Moment seen) {
  connect_id_.reset();
  const std::uint16_t status = completion.status();
  if (status != 0) {
    fabric_.context.listener.on_warning({WarningKind::login_failed, seen,
                                         fmt::format("{} refused an NVMe Connect with status {}/{:02X}h.",
                                                     addresses_.target, status >> 8U, status & 0xFFU)});
  } else if (number_ == 0 && controller_->nexus.named) {
    fabric_.controllers.number(controller_, completion.connected_controller());
  }
}

void Queue::end(Moment when, bool aborted) {
  release_connect();
  fabric_.tasks.end_all(connection_, std::nullopt,
                        aborted ? CommandEnd{.seen = when, .aborted = true} : CommandEnd{});
  join(nullptr, when);
}

void Queue::join(std::shared_ptr<Controller> controller, Moment seen) {
  if (controller == controller_) return;
  if (std::exchange(number_is_shown_, false) && number_) controller_->queue_numbers.erase(*number_);
  // The queues that leave a mixed controller go on, each by itself.
  if (controller_ && --controller_->queues == 0 && !controller_->is_mixed)
    fabric_.context.listener.on_logout(controller_->nexus.id, seen);
  controller_ = std::move(controller);
  if (controller_) ++controller_->queues;
  show_number();
}

void Queue::show_number() {
  if (!controller_ || controller_->nexus.named || !number_ || std::exchange(number_is_shown_, true)) return;
  controller_->is_mixed |= !controller_->queue_numbers.insert(*number_).second;
}

}  // namespace t10pi::transport::nvmeof
