#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "transport/iscsi/login.h"
#include "transport/iscsi/sessions.h"
#include "transport/iscsi/task_management.h"

namespace t10pi::transport::iscsi {

// Turns the PDUs of one connection into commands, data and statuses, whatever carried and delimited them.
class Conversation : public PduListener {
 public:
  Conversation(Sessions& sessions, const net::Flow& first_side, Protocol protocol);

  void on_pdu(net::Side side, const PduStart& pdu) override;
  void on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) override;
  void on_pdu_gap(net::Side side, std::uint32_t offset, std::uint32_t length, bool snapped) override;
  void on_data_digest(net::Side side, Digest digest, Moment seen) override;
  void on_pdu_end(net::Side side, Moment seen) override;
  void on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) override;
  // Whole PDUs of this side may have gone unseen.
  void on_loss(net::Side side);
  void end(Moment when);

  // Null unless it is outstanding.
  OpenCommand* command(std::uint32_t tag);
  // Whether a data PDU with this header would be the next of an outstanding command.
  bool continues_a_task(const Header& header);
  [[nodiscard]] const Login& login() const { return login_; }
  [[nodiscard]] std::uint64_t nexus_id() const { return session_ ? session_->nexus.id : id_; }
  [[nodiscard]] bool heard_both_ends() const { return heard_from_[0] && heard_from_[1]; }
  [[nodiscard]] const net::Flow& flow(net::Side side) const { return flows_[side]; }

 private:
  // The PDU that a side is in the middle of.
  struct Current {
    std::array<std::uint8_t, header_size> bytes{};  // The parser's are overwritten by a false header.
    Header header;                                  // Empty before the first PDU.
    bool has_task = false;  // Its data belongs to the outstanding command with its tag.
    std::uint64_t base = 0;
    std::vector<std::uint8_t> data;  // The start of it, unless it is a command's.
  };

  void begin_login(const PduStart& pdu);
  void join_session(net::Side side, const PduStart& pdu);
  void start_command(const PduStart& pdu);
  bool attach_to_command(const PduStart& pdu);
  [[nodiscard]] bool may_have_lost_its_tag(const OpenCommand& open) const;
  void report_orphan(const PduStart& pdu);
  void hold_pdu(const Current& pdu);
  void heed_reject(const Header& rejected);
  void end_command(const Current& pdu, Moment seen);
  OpenCommand* find(const Header& header) { return command(header.task_tag()); }
  OpenCommand* data_owner(const Current& pdu);
  void warn(WarningKind kind, Moment seen, std::string message);

  Sessions& sessions_;
  std::array<net::Flow, 2> flows_;
  std::uint64_t id_;
  Protocol protocol_;
  Login login_;
  std::shared_ptr<Session> session_;
  std::array<Current, 2> current_;
  TaskManagement task_management_;
  std::optional<std::uint32_t> last_orphan_;
  std::array<bool, 2> heard_from_{};  // The initiator, and the target.
  bool asked_to_close_session_ = false;
};

}  // namespace t10pi::transport::iscsi
