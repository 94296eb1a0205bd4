#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "transport/iscsi/framer.h"
#include "transport/iscsi/login.h"
#include "transport/iscsi/sessions.h"

namespace t10pi::transport::iscsi {

bool is_iscsi_port(const net::Flow& flow);

// Turns the PDUs of one connection into commands, data and statuses.
class Connection final : FramingListener {
 public:
  Connection(Sessions& sessions, const net::Flow& first_side);

  PduFramer& framer() { return framer_; }
  [[nodiscard]] const PduFramer& framer() const { return framer_; }
  void end(Moment when);

 private:
  // The PDU that a side is in the middle of.
  struct Current {
    std::array<std::uint8_t, header_size> bytes{};  // The parser's are overwritten by a false header.
    Header header;                                  // Empty before the first PDU.
    bool has_task = false;  // Its data belongs to the outstanding command with its tag.
    std::uint64_t base = 0;
    std::vector<std::uint8_t> sense;
  };

  struct TaskManagement {
    std::uint32_t tag = 0;
    std::uint8_t function = 0;
    std::uint32_t referenced_tag = 0;
    Lun lun;
    std::uint64_t mark = 0;
  };

  void on_pdu(net::Side side, const PduStart& pdu) override;
  void on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) override;
  void on_pdu_gap(net::Side side, std::uint32_t offset, std::uint32_t length, bool snapped) override;
  void on_pdu_end(net::Side side, Moment seen, bool data_damaged) override;
  void on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) override;
  void on_framing_lost(net::Side side, Moment seen, bool in_gap) override;
  void on_bytes_skipped(std::uint64_t count, Moment seen) override;
  bool continues_a_task(const Header& header) override;

  void begin_login(const Header& header);
  void join_session(net::Side side, const Header& header);
  void leave_session();
  void start_command(const PduStart& pdu);
  bool attach_to_command(const PduStart& pdu);
  [[nodiscard]] bool may_have_lost_its_tag(const OpenCommand& open) const;
  void report_orphan(const PduStart& pdu);
  void end_command(const Current& pdu, Moment seen);
  void request_task_management(const Header& header);
  void finish_task_management(const Header& header, Moment seen);
  OpenCommand* find(const Header& header);
  OpenCommand* data_owner(const Current& pdu);
  void warn(WarningKind kind, Moment seen, std::string message);

  Sessions& sessions_;
  std::array<net::Flow, 2> flows_;
  std::uint64_t id_;
  PduFramer framer_;
  Login login_;
  std::shared_ptr<Session> session_;
  std::array<Current, 2> current_;
  std::vector<TaskManagement> task_management_;
  std::optional<std::uint32_t> last_orphan_;
  std::array<bool, 2> heard_from_{};  // The initiator, and the target.
};

}  // namespace t10pi::transport::iscsi
