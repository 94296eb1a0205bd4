#include "transport/nvmeof/rdma_service.h"

namespace t10pi::transport::nvmeof {
namespace {

constexpr std::uint64_t longest_descriptor_list = 256 * Descriptor::size;

// Where in a message the data or the list lies that a descriptor places in the capsule.
Range part_of_capsule(Descriptor descriptor) {
  const std::uint64_t begin = Submission::size + std::min<std::uint64_t>(descriptor.address(), ~0U);
  return {begin, begin + descriptor.length()};
}

std::size_t capsule_head_size(Submission command) {
  const Descriptor descriptor{command.descriptor()};
  const std::uint64_t list_end = part_of_capsule(descriptor).end;
  const bool has_list =
      descriptor.is_list_in_capsule() && list_end <= Submission::size + longest_descriptor_list;
  return has_list ? list_end : Submission::size;
}

// The descriptors of the host's buffers. Nothing if the message lacks them, or they are of another kind.
std::optional<Bytes> keyed_descriptors(Bytes message) {
  const Descriptor first{Submission{message}.descriptor()};
  if (first.is_keyed()) return first.bytes;
  const Range part = part_of_capsule(first);
  if (!first.is_list_in_capsule() || part.end > message.size() || part.size() % Descriptor::size != 0)
    return std::nullopt;
  const Bytes list = message.subspan(part.begin, part.size());
  for (std::size_t at = 0; at < list.size(); at += Descriptor::size) {
    if (!Descriptor{list.subspan(at)}.is_keyed()) return std::nullopt;
  }
  return list;
}

Addresses addresses_of(const net::Flow& to_target) {
  const net::Endpoint& target = to_target.destination;
  return {to_target.source.address_text(), target.port != 0 ? target.text() : target.address_text()};
}

// Turns the messages of one connection into commands and statuses.
class RdmaQueue final : public rdma::UpperProtocol {
 public:
  RdmaQueue(Fabric& fabric, const rdma::Opening& opening)
      : queue_(fabric, opening.id, addresses_of(opening.to_target)), buffers_(opening.buffers) {
    const Bytes request = opening.handshake.request;
    if (request.size() >= 8 && le16(request, 0) == 0) queue_.set_number(le16(request, 2));
  }

  [[nodiscard]] std::size_t head_size(rdma::Role from, Bytes start) const override {
    if (from != rdma::Role::initiator) return Completion::size;
    return start.size() < Submission::size ? Submission::size : capsule_head_size({start});
  }

  bool on_message(rdma::Message& message) override {
    return message.from == rdma::Role::initiator ? start_command(message) : complete_command(message);
  }

  const rdma::Transfer* answered_by(Bytes start) override {
    const Outstanding* open =
        start.size() == Completion::size ? queue_.find(Completion{start}.id()) : nullptr;
    return open != nullptr ? open->transfer.get() : nullptr;
  }

  void on_end(Moment when) override { queue_.end(when, false); }

 private:
  bool start_command(rdma::Message& message) {
    if (message.head.size() < Submission::size) return false;
    const Submission command{message.head.first(Submission::size)};
    const Descriptor first{command.descriptor()};
    const Bytes buffers = keyed_descriptors(message.head).value_or(Bytes{});
    if (buffers.empty() && !first.is_in_capsule() && first.length() != 0) return false;
    std::uint64_t length = first.is_in_capsule() ? first.length() : 0;
    for (std::size_t at = 0; at < buffers.size(); at += Descriptor::size)
      length += Descriptor{buffers.subspan(at)}.length();

    queue_.start(command, length, message.place(0, Submission::size), message.seen);
    Outstanding& open = *queue_.find(command.id());
    open.transfer = std::make_shared<rdma::Transfer>(buffers_, open.receiver(),
                                                     open.direction == Direction::read ? length : 0);
    if (open.direction) advertise(*open.transfer, *open.direction, buffers);
    const bool has_inline_data = first.is_in_capsule() && open.direction == Direction::write;
    message.belongs_to(open.transfer, has_inline_data ? rdma::InlineData{part_of_capsule(first).begin, length}
                                                      : rdma::InlineData{});
    return true;
  }

  static void advertise(rdma::Transfer& transfer, Direction direction, Bytes buffers) {
    for (std::uint64_t offset = 0; !buffers.empty(); buffers = buffers.subspan(Descriptor::size)) {
      const Descriptor buffer{buffers};
      if (buffer.length() != 0)
        transfer.advertise(direction, {buffer.key(), buffer.address(), buffer.length()}, offset);
      offset += buffer.length();
    }
  }

  bool complete_command(rdma::Message& message) {
    if (message.head.size() != Completion::size) return false;
    const Completion completion{message.head};
    const std::uint16_t id = completion.id();
    if (const Outstanding* open = queue_.find(id); open != nullptr && open->transfer->may_be_replaced())
      queue_.abandon(id);
    if (!queue_.attach(id, 0, message.seen)) return true;
    message.belongs_to(queue_.find(id)->transfer, {});
    queue_.complete(id, completion, message.seen);
    return true;
  }

  Queue queue_;
  std::shared_ptr<rdma::Buffers> buffers_;
};

}  // namespace

// Any 16 bytes could be a completion, so only a command is proof.
std::optional<rdma::Role> RdmaService::sender_of(Bytes start, bool is_whole) const {
  if (start.size() < Submission::size || !Submission{start}.is_convincing()) return std::nullopt;
  const Descriptor first{Submission{start}.descriptor()};
  const bool has_no_pointer = all_zero(start.subspan(16, 8));  // To separate metadata, which fabrics lack.
  bool fits = false;
  if (first.is_in_capsule() || first.is_list_in_capsule()) {
    fits =
        first.address() == 0 && (is_whole ? start.size() >= part_of_capsule(first).end : first.length() != 0);
  } else if (first.bytes[15] == 0x40 || first.bytes[15] == 0x4F) {
    fits = is_whole && start.size() == Submission::size;
  }
  return fits && has_no_pointer ? std::optional(rdma::Role::initiator) : std::nullopt;
}

std::unique_ptr<rdma::UpperProtocol> RdmaService::open(const rdma::Opening& opening) {
  return std::make_unique<RdmaQueue>(fabric_, opening);
}

}  // namespace t10pi::transport::nvmeof
