#pragma once

#include <string>

#include "support/frames/tcp.h"
#include "support/session.h"

namespace t10pi::test {

struct IscsiOptions {
  TcpOptions tcp;
  bool login = true;
  bool header_digest = false;
  bool data_digest = false;
  bool immediate_data = true;
  bool initial_r2t = true;     // False allows unsolicited Data-Out PDUs.
  bool status_in_data = true;  // finish() puts GOOD on the last Data-In PDU.
  std::size_t first_burst = 65536;
  std::size_t max_burst = 262144;
  std::size_t max_data_segment = 262144;  // As declared at login.
  Sizes pdu_sizes = fixed_sizes(8192);    // Of the data that is then sent.
  std::size_t login_text_size = 8192;     // Longer text continues in further PDUs.
  std::size_t connections = 1;            // Commands take them in turn.
  unsigned recovery_level = 0;
  std::uint32_t isid = 1;
  std::string initiator_name = "iqn.2024-01.example:host";
  std::string target_name = "iqn.2024-01.example:array";
};

class IscsiSession final : public Session {
 public:
  explicit IscsiSession(Wire& wire, IscsiOptions options = {});

  void respond(Task& task) override;
  void finish(Task& task) override;
  void abort(Task& task) override;
  void reset_lun(std::uint64_t lun) override;

  void manage(std::uint8_t function, const Task& task, std::uint8_t response = 0);
  std::size_t add_connection();  // Returns its number.
  void ping(View data);          // NOP-Out and NOP-In.

  // A header with its opcode, flags, task tag and sequence numbers; and a PDU of any kind made from one.
  Buffer header(std::size_t connection, std::uint8_t opcode, unsigned flags, std::uint32_t tag);
  void send_pdu(std::size_t connection, Buffer header, View data = {}, View ahs = {});
  TcpConnection& tcp(std::size_t connection = 0) { return connections_.at(connection).tcp; }

 private:
  struct Connection {
    TcpConnection tcp;
    std::uint32_t status_sequence = 0;
    bool logged_in = false;
  };

  void send_command(Task& task) override;
  void solicit(Task& task, std::size_t offset, std::size_t size) override;
  void deliver(Task& task, std::size_t offset, std::size_t size) override;

  void log_in(std::size_t connection);
  void send_login(std::size_t connection, std::uint8_t opcode, unsigned flags, View text);
  void send_burst(Task& task, std::uint32_t transfer_tag, std::size_t offset, std::size_t size);

  Wire* wire_;
  IscsiOptions options_;
  std::vector<Connection> connections_;
  std::size_t commands_ = 0;
  std::uint32_t command_sequence_ = 1;
  std::uint32_t next_transfer_tag_ = 1;
  bool finishing_ = false;
};

}  // namespace t10pi::test
