#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "transport/fc/fcp_exchange.h"
#include "transport/fc/links.h"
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
  // An exchange that has had its response or an ABTS, and may yet go on.
  struct Answered {
    std::uint64_t nexus;
    std::uint16_t exchange;
    std::uint64_t order;
  };

  bool is_readable(const RawFrame& raw, const std::optional<Frame>& frame);
  void on_fcp(const RawFrame& raw, const Frame& frame, bool seen_before);
  void on_command(Link& link, const RawFrame& raw, const Frame& frame);
  void on_response(Link& link, const RawFrame& raw, const Frame& frame, bool seen_before);
  void on_link_service(const RawFrame& raw, const Frame& frame);
  void on_abort(const RawFrame& raw, const Frame& frame);
  void on_orphan(Link& link, const Frame& frame, bool seen_before);
  void on_management_request(Link& link, const Frame& frame);
  bool on_management_response(Link& link, const Frame& frame);
  void count_as_nvme(const Frame& frame);
  void end_unrecovered(Moment now);
  void pass_wire(const Link& link, Exchange& exchange, const RawFrame& raw) const;

  Context& context_;
  Budget held_bytes_{limits::out_of_order_bytes};
  TaskTable<Exchange> exchanges_;
  Links links_{context_, exchanges_};
  std::deque<Answered> awaiting_recovery_;
  MirrorFilter mirror_;
  bool warned_of_snapping_ = false;
};

}  // namespace t10pi::transport::fc
