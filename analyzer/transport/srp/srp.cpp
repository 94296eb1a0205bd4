#include "transport/srp/srp.h"

#include <algorithm>
#include <array>
#include <limits>

#include "transport/srp/information_unit.h"

namespace t10pi::transport::srp {
namespace {

using rdma::Role;

constexpr std::size_t most_functions_pending = 64;

// Joins the buffers of each direction, from the command and then from the table that the target fetches.
class SrpTransfer final : public rdma::Transfer {
 public:
  using Transfer::Transfer;

  void describe(Direction direction, const DataDescription& description) {
    for (Bytes rest = description.descriptors; !rest.empty(); rest = rest.subspan(descriptor_size))
      append(direction, rest);
    list(direction).read = description.descriptors.size();
    if (description.table) advertise_list(direction, *description.table);
  }

  // After a hole, the offsets of the further buffers are not known.
  void on_list(Direction direction, std::uint64_t offset, Bytes entries) override {
    List& known = list(direction);
    if (!Range{offset, offset + entries.size()}.contains(known.read)) return;
    for (const std::uint8_t byte : entries.subspan(known.read - offset)) {
      known.entry[known.read++ % descriptor_size] = byte;
      if (known.read % descriptor_size == 0) append(direction, known.entry);
    }
  }

 private:
  struct List {
    std::uint64_t read = 0;       // Bytes of the table.
    std::uint64_t described = 0;  // Bytes of data.
    std::array<std::uint8_t, descriptor_size> entry{};
  };

  List& list(Direction direction) { return lists_[static_cast<std::size_t>(direction)]; }

  void append(Direction direction, Bytes descriptor) {
    const rdma::Buffer buffer = read_descriptor(descriptor);
    advertise(direction, buffer, list(direction).described);
    list(direction).described += buffer.length;
  }

  std::array<List, 2> lists_;
};

class SrpConnection final : public rdma::UpperProtocol {
 public:
  SrpConnection(Context& context, TaskTable<OpenCommand>& tasks, const rdma::Opening& opening)
      : context_(context),
        tasks_(tasks),
        buffers_(opening.buffers),
        nexus_{opening.id, Protocol::srp, opening.to_target.source.address_text(),
               opening.to_target.destination.text()} {
    if (std::optional<Login> login = read_login(opening.handshake)) {
      nexus_ = {opening.id, Protocol::srp, std::move(login->initiator), std::move(login->target), true};
      immediate_data_at_ = login->immediate_data_at;
    }
  }

  [[nodiscard]] std::size_t head_size(Role from, Bytes start) const override {
    if (from == Role::target) return answer_size(start);
    if (type_of(start) != Type::command) return request_size;
    // Without the login, only the length of a whole command shows where its immediate data begins.
    const std::optional<Command> command = read_command(start);
    if (command && command->out.is_immediate && !immediate_data_at_)
      return std::numeric_limits<std::size_t>::max();
    return command_size(start).value_or(0);
  }

  bool on_message(rdma::Message& message) override {
    const Bytes unit = message.head;
    if (unit.size() < common_size) return false;
    if (message.from == Role::initiator) {
      if (type_of(unit) == Type::command) return start_command(message);
      return type_of(unit) != Type::task_management || request_function(unit);
    }
    if (type_of(unit) != Type::response && type_of(unit) != Type::asynchronous_event) return true;
    if (unit.size() < response_size) return false;
    if (type_of(unit) == Type::asynchronous_event) {
      context_.listener.on_attention(nexus_, lun_of(unit), sense_of_event(unit));
    } else if (!finish_function(message)) {
      end_command(message);
    }
    return true;
  }

  const rdma::Transfer* answered_by(Bytes start) override {
    const bool is_response = start.size() >= common_size && type_of(start) == Type::response;
    const OpenCommand* command = is_response ? tasks_.find(nexus_.id, tag_of(start)) : nullptr;
    return command != nullptr ? command->transfer.get() : nullptr;
  }

  void on_end(Moment when) override {
    tasks_.end_all(nexus_.id, std::nullopt, {});
    if (!context_.capture_has_ended) context_.listener.on_logout(nexus_.id, when);
  }

 private:
  // A task management function that awaits its response.
  struct Function {
    std::uint64_t tag = 0;
    std::uint8_t code = 0;
    std::uint64_t managed_tag = 0;
    Lun lun;
    std::uint64_t mark = 0;
  };

  bool start_command(rdma::Message& message) {
    const Bytes unit = message.head;
    const std::optional<Command> command = read_command(unit);
    if (!command) return false;
    const std::uint64_t tag = tag_of(unit);
    tasks_.end(nexus_.id, tag, {});
    std::erase_if(functions_, [tag](const Function& function) { return function.tag == tag; });

    std::unique_ptr<Task> task = context_.listener.on_command({.nexus = nexus_,
                                                               .connection = nexus_.id,
                                                               .lun = lun_of(unit),
                                                               .cdb = command->cdb,
                                                               .cdb_place = message.place(cdb_at, 16),
                                                               .seen = message.seen,
                                                               .read_length = command->in.length,
                                                               .write_length = command->out.length,
                                                               .tag = static_cast<std::uint32_t>(tag)});
    const auto transfer = std::make_shared<SrpTransfer>(buffers_, *task, command->in.length);
    tasks_.add(nexus_.id, tag, lun_of(unit), message.seen, {&context_.listener, std::move(task), transfer});
    transfer->beware_of_padding(command->cdb);
    transfer->describe(Direction::write, command->out);
    transfer->describe(Direction::read, command->in);
    message.belongs_to(transfer, immediate_data(message, command->out));
    return true;
  }

  rdma::InlineData immediate_data(const rdma::Message& message, const DataDescription& out) {
    if (!out.is_immediate) return {};
    if (!immediate_data_at_ && message.is_whole &&
        message.head.size() >= *command_size(message.head) + out.length)
      immediate_data_at_ = static_cast<std::uint32_t>(message.head.size() - out.length) & ~3U;
    return immediate_data_at_ ? rdma::InlineData{*immediate_data_at_, out.length} : rdma::InlineData{};
  }

  void end_command(rdma::Message& message) {
    const std::uint64_t tag = tag_of(message.head);
    const OpenCommand* command = tasks_.find(nexus_.id, tag);
    if (command == nullptr || command->transfer->may_be_replaced()) {
      tasks_.end(nexus_.id, tag, {});
      return context_.listener.on_unseen_commands(0);
    }
    message.belongs_to(command->transfer, {});
    const Response response = read_response(message.head);
    CommandEnd how{.seen = message.seen,
                   .aborted = response.failure != 0,
                   .others_behind = context_.others_are_behind()};
    if (!how.aborted) how.status = response.status;
    tasks_.end(nexus_.id, tag, how);
  }

  bool request_function(Bytes unit) {
    if (unit.size() < request_size) return false;
    if (functions_.size() == most_functions_pending) functions_.erase(functions_.begin());
    functions_.push_back({tag_of(unit), unit[30], be64(unit, 32), lun_of(unit), tasks_.mark()});
    return true;
  }

  // Commands may still move data until the target answers. False if the response is not to a function.
  bool finish_function(const rdma::Message& message) {
    const auto found = std::ranges::find(functions_, tag_of(message.head), &Function::tag);
    if (found == functions_.end()) return false;
    const Function function = *found;
    functions_.erase(found);
    if (read_response(message.head).failure != 0) return true;

    const CommandEnd aborted{.seen = message.seen, .aborted = true};
    switch (function.code) {
      case 0x01: tasks_.end(nexus_.id, function.managed_tag, aborted); break;
      case 0x02:  // Abort task set, clear task set, logical unit reset.
      case 0x04:
      case 0x08: tasks_.end_all(nexus_.id, function.lun, aborted, function.mark); break;
      default: break;
    }
    return true;
  }

  Context& context_;
  TaskTable<OpenCommand>& tasks_;
  std::shared_ptr<rdma::Buffers> buffers_;
  Nexus nexus_;
  std::optional<std::uint32_t> immediate_data_at_;
  std::vector<Function> functions_;
};

}  // namespace

std::optional<Role> Srp::sender_of(Bytes start, bool is_whole) const {
  return recognise_unit(start, is_whole);
}

std::unique_ptr<rdma::UpperProtocol> Srp::open(const rdma::Opening& opening) {
  return std::make_unique<SrpConnection>(context_, tasks_, opening);
}

}  // namespace t10pi::transport::srp
