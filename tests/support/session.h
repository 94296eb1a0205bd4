#pragma once

#include <memory>
#include <string_view>

#include "support/exchange.h"
#include "support/wire.h"

namespace t10pi::test {

// A command that has started. Several may be open at once, and their steps may interleave.
struct Task {
  Exchange exchange;
  std::uint32_t tag = 0;
  std::size_t sent_out = 0;  // The highest offsets reached so far.
  std::size_t sent_in = 0;
  bool ended = false;

  // The transport's own counters.
  std::size_t connection = 0;
  std::uint32_t command_sequence = 0;
  std::uint32_t target_sequence = 0;
  std::uint32_t responder_tag = 0xFFFF;

  [[nodiscard]] std::size_t left_out() const { return exchange.data_out.size() - sent_out; }
  [[nodiscard]] std::size_t left_in() const { return exchange.data_in.size() - sent_in; }
  // Of the data-out if there is any, else of the data-in.
  [[nodiscard]] std::size_t residual() const {
    return exchange.announced_write() != 0 ? exchange.announced_write() - sent_out : read_residual();
  }
  [[nodiscard]] std::size_t read_residual() const { return exchange.announced_read() - sent_in; }
};

// An initiator and a target that talk across a Wire.
class Session {
 public:
  virtual ~Session() = default;

  void run(Exchange exchange);

  // The command, and whatever data may follow it unasked.
  Task start(Exchange exchange);
  // Any part of the exchange's data, in any order and any number of times. Data-out is asked for first.
  void send_out(Task& task, std::size_t offset, std::size_t size);
  void send_in(Task& task, std::size_t offset, std::size_t size);
  // Only the status, whatever has been sent.
  virtual void respond(Task& task) = 0;
  // The data that is left, and the status.
  virtual void finish(Task& task);

  // Task management that succeeds.
  virtual void abort(Task& task) = 0;
  virtual void reset_lun(std::uint64_t lun) = 0;

  // Flip a bit of the next PDU or frame of SCSI data, after its digest or CRC has been computed.
  void damage_next_data(std::size_t byte) { damaged_byte_ = byte; }
  void damage_next_checksum() { damaged_checksum_ = true; }

 protected:
  virtual void send_command(Task& task) = 0;
  virtual void solicit(Task& task, std::size_t offset, std::size_t size) = 0;
  virtual void deliver(Task& task, std::size_t offset, std::size_t size) = 0;

  // For bytes that end with their checksum and have SCSI data from `data_offset` on.
  void apply_damage(Buffer& bytes, std::size_t data_offset);
  std::uint32_t fresh_tag() { return next_tag_++; }

 private:
  std::uint32_t next_tag_ = 0x100;
  std::optional<std::size_t> damaged_byte_;
  bool damaged_checksum_ = false;
};

enum class Transport : std::uint8_t { iscsi, fcoe, fcoe_pre_t11, fc2, fc2_with_delimiters, fcip };
std::string_view name(Transport transport);

// Logs in with the usual options and with digests if asked. Each `path` has its own initiator and target
// ports.
std::unique_ptr<Session> open_session(Wire& wire, Transport transport, std::uint32_t path = 0,
                                      bool digests = false);

}  // namespace t10pi::test
