#pragma once

#include <array>
#include <memory>
#include <optional>

#include "base/lun.h"
#include "scan/frame_builder.h"
#include "transport/events.h"

// A redacted capture is written afresh. The code in this folder sees nothing of the original but what the
// types below hold, and they are filled with what has been allowed.
namespace t10pi::redact {

using scan::append;
using scan::big_endian_fields;
using scan::Buffer;
using scan::little_endian_fields;
using scan::overwrite;
using transport::Direction;

enum class From : std::uint8_t { initiator, target };

constexpr From sender_of(Direction direction) {
  return direction == Direction::write ? From::initiator : From::target;
}

struct Request {
  Lun lun;
  Buffer cdb;
  transport::Dialect dialect = transport::Dialect::scsi;
  std::uint64_t read_length = 0;
  std::uint64_t write_length = 0;
  std::uint16_t tag = 0;
  std::uint32_t serial = 0;  // Never used again.

  [[nodiscard]] std::uint64_t length() const { return write_length != 0 ? write_length : read_length; }
  [[nodiscard]] bool is_bidirectional() const { return read_length != 0 && write_length != 0; }
};

// What became of some bytes in the original.
enum class Fate : std::uint8_t { captured, damaged, snapped, lost };

struct Piece {
  Direction direction = Direction::read;
  Range range;
  Fate fate = Fate::captured;
  Bytes bytes;              // Empty if snapped or lost.
  std::uint64_t total = 0;  // Of all the direction's pieces, which come in order.
  bool is_last = false;     // The sender has no more.
};

struct Answer {
  std::uint16_t code = 0;
  Buffer sense;  // For NVMe, the first 8 bytes of the completion.
  std::uint64_t read_shortfall = 0;
  std::uint64_t write_shortfall = 0;
  bool overflowed = false;
  bool damaged = false;  // Its digest or CRC is to be wrong.
};

// One made-up login. Its numbers count from 1, and equal numbers stand for equal names.
struct Login {
  transport::Protocol protocol = transport::Protocol::iscsi;
  std::uint32_t number = 0;
  std::uint32_t initiator = 0;
  std::uint32_t target = 0;
  std::uint32_t target_port = 0;
  bool has_portal_group = false;
  bool named = false;  // Otherwise the capture began after it.
  bool is_discovery = false;
  bool digests = false;

  std::uint32_t connections = 0;  // So far.
  std::uint32_t next_command = 1;
};

struct Stage {
  scan::FrameSink& frames;
  Nanoseconds now = 0;
  std::uint32_t connections = 0;  // So far.
};

// Both ends of one connection.
class Speaker {
 public:
  virtual ~Speaker() = default;
  // Of a piece, unless it is lost.
  [[nodiscard]] virtual std::uint64_t largest_piece() const = 0;
  virtual void command(const Request& request) = 0;
  virtual void data(const Request& request, const Piece& piece) = 0;
  virtual void status(const Request& request, const Answer& answer) = 0;
  virtual void abort(const Request& request) = 0;
  virtual void attention(Lun /*lun*/, Bytes /*sense*/) {}
  // A reader waits a while for lost frames to come late, and meanwhile other connections overtake this one.
  // This sends enough acknowledgements to end the wait.
  virtual void outlast_loss() {}
  virtual void hang_up() = 0;
};

// Each opens a further connection of the login.
std::unique_ptr<Speaker> open_iscsi(Stage& stage, const std::shared_ptr<Login>& login);
std::unique_ptr<Speaker> open_fibre_channel(Stage& stage, const Login& login);
std::unique_ptr<Speaker> open_srp(Stage& stage, const Login& login);
std::unique_ptr<Speaker> open_nvme(Stage& stage, const Login& login, const Request& first);

// From the initiator, between addresses of the range that is set aside for tests.
inline net::Flow flow_of(const Stage& stage, const Login& login, std::uint16_t port) {
  const auto end = [](std::uint8_t net, std::uint32_t host, std::uint32_t own_port) {
    return net::Endpoint{{198, net, static_cast<std::uint8_t>(host >> 8U), static_cast<std::uint8_t>(host)},
                         static_cast<std::uint16_t>(own_port)};
  };
  return {end(18, login.initiator, 32768 + stage.connections % 32768), end(19, login.target_port, port)};
}

constexpr LinkType link_of(transport::Protocol protocol) {
  return protocol == transport::Protocol::fc ? LinkType::fc2_with_delimiters : LinkType::ethernet;
}

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

}  // namespace t10pi::redact
