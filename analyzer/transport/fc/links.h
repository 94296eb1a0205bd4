#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "transport/fc/fcp_exchange.h"
#include "transport/task_table.h"

namespace t10pi::transport::fc {

// A task management request that awaits its response.
struct Management {
  std::uint16_t exchange = 0;
  std::optional<Lun> lun;  // Empty for the whole target.
  std::uint64_t mark = 0;
};

// What is known of two ports, of which the first originates exchanges.
struct Link {
  Nexus nexus;
  std::uint32_t fabric = 0;
  std::uint32_t tap = 0;
  std::uint64_t ports = 0;
  std::array<bool, 2> heard_on_tap{};       // The originator, and the responder.
  std::optional<std::uint32_t> return_tap;  // Where the responder's frames come, if not on `tap`.

  std::optional<std::uint16_t> login_exchange;
  std::vector<Management> management;
  std::optional<std::uint16_t> last_orphan;
  std::array<std::optional<Moment>, 2> last_fcp;  // From the initiator, and from the target.
  // Bit n: n commands ago, an OX_ID was reused before its response, or a frame had no command. Once is a
  // lost frame. More often, the two directions may be out of step, and a read may get an earlier one's data.
  std::uint8_t recent_oddities = 0;
  bool carries_nvme = false;
};

// Tells which ports a frame runs between. A port ID is unique only within a fabric, and twin fabrics use the
// same ones, so it counts with its VLAN or VSAN and with where it was seen. Two places are one link only if
// each shows one direction alone.
class Links {
 public:
  Links(Context& context, TaskTable<Exchange>& exchanges) : context_(context), exchanges_(exchanges) {}

  Link& link_for(const RawFrame& raw, const Frame& frame);
  // Ends the login between the frame's two ports, whichever began it.
  void log_out(const RawFrame& raw, const Frame& frame);
  // The frame is a PLOGI, or accepts the link's.
  void note_name(const Link& link, const RawFrame& raw, const Frame& frame, std::uint64_t name);
  void name_ports(Link& link);
  void finish();

 private:
  // One frame's view of a link.
  struct Sighting {
    std::uint32_t fabric = 0;
    std::uint32_t tap = 0;
    std::uint64_t ports = 0;
    bool from_responder = false;
    std::uint16_t exchange = 0;
  };

  Link* find(const Sighting& seen);
  Link* find_other_half(const Sighting& seen, const std::vector<std::uint64_t>& places);

  Context& context_;
  TaskTable<Exchange>& exchanges_;
  LruMap<PairKey, Link, PairHash> links_;                     // By place, which is tap and fabric, and ports.
  LruMap<std::uint64_t, std::vector<std::uint64_t>> places_;  // By ports; the latest first.
  LruMap<PairKey, std::uint64_t, PairHash> port_names_;       // By place and port ID.
};

}  // namespace t10pi::transport::fc
