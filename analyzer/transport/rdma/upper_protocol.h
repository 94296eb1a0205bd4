#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "net/endpoint.h"
#include "transport/rdma/transfer.h"

// What iSER, SRP and NVMe/RDMA see of an RDMA connection: its SEND messages, each once and in causal order.
// The data that RDMA READ and WRITE move goes to a command's Transfer without them.
namespace t10pi::transport::rdma {

// A protocol is recognised by this much of a message, or by all of a shorter one.
inline constexpr std::size_t recognition_size = 76;

// A command's data-out that travels in a message.
struct InlineData {
  std::uint64_t at = 0;  // In the message.
  std::uint64_t length = 0;
  std::uint64_t offset = 0;  // In the command's data.
};

class Message {
 public:
  virtual ~Message() = default;

  Role from = Role::initiator;
  Bytes head;             // As much as `head_size` asked for, or more. Less if the capture lacks the rest.
  bool is_whole = false;  // `head` is all of the message.
  Moment seen;

  // Where these bytes of `head` lie; of length 0 if they span frames.
  [[nodiscard]] virtual Place place(std::size_t at, std::size_t size) const = 0;
  // At most one of these is called, and for a status before its command ends. They keep the message for
  // `extract`. The first also passes `data` on as it comes, and doubts the command if the message is damaged.
  virtual void belongs_to(std::shared_ptr<Transfer> transfer, InlineData data) = 0;
  virtual void belongs_to_login() = 0;
};

// One connection's protocol.
class UpperProtocol {
 public:
  virtual ~UpperProtocol() = default;
  // How much of a message must be at hand to parse it, which need not include inline data. `start` has at
  // least `recognition_size` bytes, and is offered again whenever it has grown.
  [[nodiscard]] virtual std::size_t head_size(Role from, Bytes start) const = 0;
  // False if it is too short or makes no sense; it then counts as lost.
  virtual bool on_message(Message& message) = 0;
  // The open command, if any, that the target's message would end. `start` may have any size. A status waits
  // for data that a mirror port passes late.
  virtual const Transfer* answered_by(Bytes start) = 0;
  // Whole messages may have gone unseen. The listener has been told.
  virtual void on_loss(Role /*from*/) {}
  virtual void on_end(Moment when) = 0;
};

// The private data of the request and the reply that set a connection up. Empty if the capture lacks them.
struct Handshake {
  std::vector<std::uint8_t> request;  // Without the IP addresses or limits that RDMA/CM and MPA put first.
  std::vector<std::uint8_t> reply;
  bool is_native = false;  // By InfiniBand's own CM, rather than by IP address.
};

// A connection whose protocol has just been recognised.
struct Opening {
  std::uint64_t id = 0;  // For CommandStart::connection.
  net::Flow to_target;   // With ports only for iWARP.
  const Handshake& handshake;
  std::shared_ptr<Buffers> buffers;  // For making each command's Transfer.
};

// One protocol, with the state that its connections share.
class Service {
 public:
  virtual ~Service() = default;
  // Who sent a message that begins so, if that is convincingly this protocol. It is asked of a connection's
  // first messages, wherever the capture begins, and of candidates in a TCP stream whose framing is unknown.
  [[nodiscard]] virtual std::optional<Role> sender_of(Bytes start, bool is_whole) const = 0;
  // The message that was recognised follows.
  virtual std::unique_ptr<UpperProtocol> open(const Opening& opening) = 0;
  // False if no command is outstanding, or if another transport drops them.
  virtual bool drop_oldest_command() { return false; }
};

}  // namespace t10pi::transport::rdma
