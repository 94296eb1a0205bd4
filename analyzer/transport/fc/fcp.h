#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>

#include "transport/fc/fcp_exchange.h"
#include "transport/fc/mirror.h"
#include "transport/task_table.h"

namespace t10pi::transport::fc {

// Sorts Fibre Channel frames into logins and exchanges.
class Fcp {
 public:
  explicit Fcp(Context& context) : context_(context), exchanges_(context.listener) {}

  void on_frame(const RawFrame& raw);
  bool drop_oldest_command() { return exchanges_.drop_oldest(); }
  void finish();

 private:
  struct Abort {
    std::uint16_t exchange = 0;
    std::optional<Lun> lun;  // Empty for the whole target.
    std::uint64_t mark = 0;
  };

  // What is known of an initiator port and a target port.
  struct Link {
    Nexus nexus;
    std::optional<std::uint16_t> login_exchange;
    std::optional<Abort> task_management;
    std::optional<std::uint16_t> last_orphan;
    std::array<std::optional<Moment>, 2> last_fcp;  // From the initiator, and from the target.
    // Bit n: n commands ago, an OX_ID was reused before its response, or a frame had no command. Once is a
    // lost frame. More often, the two directions may be out of step, and a read may get an earlier one's
    // data.
    std::uint8_t recent_oddities = 0;
  };

  struct Answered {
    std::uint64_t nexus;
    std::uint16_t exchange;
    FrameNumber frame;
  };

  Link& link_for(const RawFrame& raw, const Frame& frame);
  void on_fcp(const RawFrame& raw, const Frame& frame, bool seen_before);
  void on_command(Link& link, const RawFrame& raw, const Frame& frame);
  void on_response(Link& link, const RawFrame& raw, const Frame& frame, bool seen_before);
  void on_link_service(const RawFrame& raw, const Frame& frame);
  void on_abort(const RawFrame& raw, const Frame& frame);
  void on_orphan(Link& link, const Frame& frame, bool seen_before);
  void name_ports(Link& link, const Frame& frame);
  void end_unrecovered(FrameNumber now);
  void pass_wire(const Link& link, Exchange& exchange, const RawFrame& raw) const;

  Context& context_;
  Budget held_bytes_{limits::out_of_order_bytes};
  TaskTable<Exchange> exchanges_;
  LruMap<PairKey, Link, PairHash> links_;  // By fabric, and both port IDs.
  LruMap<std::uint64_t, std::uint32_t> fabric_of_ports_;
  LruMap<PairKey, std::uint64_t, PairHash> port_names_;  // By fabric and port ID.
  std::deque<Answered> awaiting_recovery_;
  MirrorFilter mirror_;
  bool warned_of_snapping_ = false;
};

}  // namespace t10pi::transport::fc
