#include "transport/fc/fcp.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace t10pi::transport::fc {
namespace {

namespace type {
constexpr std::uint8_t basic_link_service = 0x00;
constexpr std::uint8_t extended_link_service = 0x01;
constexpr std::uint8_t fcp = 0x08;
}  // namespace type

namespace service {
constexpr std::uint8_t accept = 0x02;
constexpr std::uint8_t port_login = 0x03;
constexpr std::uint8_t logout = 0x05;
constexpr std::uint8_t retransmit = 0x14;
constexpr std::uint8_t process_logout = 0x21;
}  // namespace service

constexpr FrameNumber recovery_window = 4096;
constexpr std::uint8_t task_set_functions = 0x16;  // Abort task set, clear task set, logical unit reset.
constexpr std::uint8_t target_reset = 0x20;

std::uint32_t originator_of(const Frame& frame) {
  return frame.from_responder ? frame.destination : frame.source;
}
std::uint32_t responder_of(const Frame& frame) {
  return frame.from_responder ? frame.source : frame.destination;
}
std::uint64_t port_pair(std::uint32_t first, std::uint32_t second) {
  return std::uint64_t{first} << 32U | second;
}

std::string port_id_text(std::uint32_t id) {
  return fmt::format("{:02x}.{:02x}.{:02x}", id >> 16U, id >> 8U & 0xFFU, id & 0xFFU);
}

std::string port_name_text(std::uint64_t name) {
  std::string text;
  for (int shift = 56; shift >= 0; shift -= 8) text += fmt::format("{:02x}:", name >> shift & 0xFFU);
  text.pop_back();
  return text;
}

}  // namespace

void Fcp::on_frame(const RawFrame& raw) {
  const std::optional<Frame> frame = parse(raw);
  const bool is_fcp = frame && frame->type == type::fcp;
  if (raw.cut != 0 && (!frame || is_fcp) && !std::exchange(warned_of_snapping_, true)) {
    context_.listener.on_warning({WarningKind::snap_length, raw.content.seen,
                                  "The snap length cut Fibre Channel frames short; capture with -s 0."});
  }
  if (!frame) return;
  const MirrorFilter::Verdict verdict =
      mirror_.classify(frame->from_responder, {raw.crc, frame->fabric, raw.content.seen.frame});
  if (verdict == MirrorFilter::Verdict::copy) return;
  const bool seen_before = verdict == MirrorFilter::Verdict::seen_before;
  if (seen_before && !is_fcp) mirror_.note_impossible_repeat(frame->from_responder);
  if (raw.damaged && !(is_fcp && frame->routing == routing::data)) {
    context_.listener.on_warning(
        {WarningKind::fc_crc, raw.content.seen, "The CRC of a Fibre Channel frame is wrong."});
  }
  if (is_fcp) on_fcp(raw, *frame, seen_before);
  if (frame->type == type::extended_link_service && !raw.damaged) on_link_service(raw, *frame);
  if (frame->type == type::basic_link_service && frame->routing == routing::abort) on_abort(raw, *frame);
  end_unrecovered(raw.content.seen.frame);
}

void Fcp::finish() {
  exchanges_.finish();
  for (; !links_.empty(); links_.erase(links_.oldest().first)) {
    const auto& [key, link] = links_.oldest();
    const auto& [from_initiator, from_target] = link.last_fcp;
    if (from_initiator.has_value() == from_target.has_value()) continue;
    context_.listener.on_warning(
        {WarningKind::one_direction, from_initiator ? *from_initiator : *from_target,
         fmt::format(
             "The capture has frames from port {}, but none in return; mirror both directions.",
             port_id_text(static_cast<std::uint32_t>(from_initiator ? key.second >> 32U : key.second)))});
  }
}

Fcp::Link& Fcp::link_for(const RawFrame& raw, const Frame& frame) {
  const std::uint64_t ports = port_pair(originator_of(frame), responder_of(frame));
  if (Link* link = links_.find({frame.fabric, ports})) return *link;
  // VLAN offloading can leave one direction, or one of two mirrored copies, without its tag.
  if (const std::uint32_t* fabric = fabric_of_ports_.find(ports);
      fabric != nullptr && (*fabric == 0 || frame.fabric == 0)) {
    if (Link* link = links_.find({*fabric, ports})) return *link;
  }
  fabric_of_ports_.emplace(ports, frame.fabric);
  fabric_of_ports_.trim(limits::connections);
  links_.trim(limits::connections - 1);
  return links_.emplace({frame.fabric, ports}, Link{{.id = context_.new_id(), .protocol = raw.carrier}});
}

void Fcp::name_ports(Link& link, const Frame& frame) {
  const auto name_of = [&](std::uint32_t id) {
    const std::uint64_t* name = port_names_.find({frame.fabric, id});
    return name != nullptr ? std::optional(port_name_text(*name)) : std::nullopt;
  };
  const auto initiator = name_of(frame.source);
  const auto target = name_of(frame.destination);
  link.nexus.initiator = initiator.value_or(port_id_text(frame.source));
  link.nexus.target = target.value_or(port_id_text(frame.destination));
  link.nexus.named = initiator && target;
}

void Fcp::on_fcp(const RawFrame& raw, const Frame& frame, bool seen_before) {
  Link& link = link_for(raw, frame);
  link.last_fcp[frame.from_responder ? 1 : 0] = frame.payload.seen;
  const Bytes payload = frame.payload.bytes;
  if (frame.routing == routing::command) return on_command(link, raw, frame);
  if (frame.routing == routing::response) return on_response(link, raw, frame, seen_before);
  if (frame.routing == routing::retransmission_request && payload.size() >= 12 &&
      payload[0] == service::retransmit) {
    Exchange* exchange = exchanges_.find(link.nexus.id, be16(payload, 4));
    if (exchange == nullptr) return;
    exchange->on_retransmission_request(be32(payload, 8));
    return pass_wire(link, *exchange, raw);
  }
  if (frame.routing != routing::data && frame.routing != routing::transfer_ready) return;

  if (Exchange* exchange = exchanges_.find(link.nexus.id, frame.originator_id)) {
    if (seen_before && exchange->has_had(frame)) return mirror_.note_impossible_repeat(frame.from_responder);
    if (frame.routing == routing::data ? exchange->on_data(raw, frame) : exchange->on_transfer_ready(frame)) {
      return pass_wire(link, *exchange, raw);
    }
    exchanges_.end(link.nexus.id, frame.originator_id, {});
  }
  on_orphan(link, frame, seen_before);
}

void Fcp::on_command(Link& link, const RawFrame& raw, const Frame& frame) {
  const std::uint64_t nexus = link.nexus.id;
  bool may_get_earlier_data = false;
  if (const Exchange* earlier = exchanges_.find(nexus, frame.originator_id)) {
    if (earlier->is_duplicate_command(raw)) return mirror_.note_impossible_repeat(frame.from_responder);
    may_get_earlier_data = earlier->still_awaits_all_its_data();
    link.recent_oddities |= 1U;
    exchanges_.end(nexus, frame.originator_id, {});
  }
  const Bytes payload = frame.payload.bytes;
  const std::size_t length_at = payload.size() < 12 ? 0 : 28 + bits(payload[11], 7, 2) * 4U;
  if (length_at == 0 || payload.size() < length_at + 4) return context_.listener.on_unseen_commands(0);

  const Lun lun{be64(payload, 0)};
  if (const std::uint8_t function = payload[10]; function != 0) {
    const bool aborts = (function & (task_set_functions | target_reset)) != 0;
    const auto scope = (function & target_reset) != 0 ? std::nullopt : std::optional(lun);
    link.task_management = Abort{frame.originator_id, scope, aborts ? exchanges_.mark() : 0};
    return;
  }
  if (link.nexus.initiator.empty()) name_ports(link, frame);

  const bool reads = bit(payload[11], 1);
  const bool writes = bit(payload[11], 0);
  const std::uint32_t length = be32(payload, length_at);
  const std::uint32_t second_length = payload.size() >= length_at + 8 ? be32(payload, length_at + 4) : 0;
  const CommandStart start{
      .nexus = link.nexus,
      .connection = nexus,
      .lun = lun,
      .cdb = payload.subspan(12, length_at - 12),
      .cdb_place =
          raw.parts.empty() ? frame.payload.after(12).first(16).place() : Place{frame.payload.seen.frame},
      .seen = frame.payload.seen,
      .read_length = !reads ? 0 : (writes ? second_length : length),
      .write_length = writes ? length : 0,
      .tag = frame.originator_id,
  };
  link.last_orphan.reset();
  Exchange exchange(context_.listener, start, raw, held_bytes_);
  if (reads && (may_get_earlier_data || std::popcount(link.recent_oddities) > 1)) exchange.doubt();
  link.recent_oddities = static_cast<std::uint8_t>(link.recent_oddities << 1U);
  pass_wire(link, exchanges_.add(nexus, frame.originator_id, lun, start.seen, std::move(exchange)), raw);
}

void Fcp::on_response(Link& link, const RawFrame& raw, const Frame& frame, bool seen_before) {
  const std::uint64_t nexus = link.nexus.id;
  if (link.task_management && link.task_management->exchange == frame.originator_id) {
    const Abort request = *std::exchange(link.task_management, std::nullopt);
    const Bytes payload = frame.payload.bytes;
    const bool refused = payload.size() >= 28 && bit(payload[10], 0) && payload[27] != 0 && payload[27] != 8;
    if (!refused)
      exchanges_.end_all(nexus, request.lun, {.seen = frame.payload.seen, .aborted = true}, request.mark);
    return;
  }
  Exchange* exchange = exchanges_.find(nexus, frame.originator_id);
  if (exchange == nullptr || !exchange->on_response(raw, frame)) {
    on_orphan(link, frame, seen_before);
    return;
  }
  pass_wire(link, *exchange, raw);
  if (exchange->may_be_recovered()) {
    awaiting_recovery_.push_back({nexus, frame.originator_id, frame.payload.seen.frame});
  } else {
    exchanges_.end(nexus, frame.originator_id, {});
  }
}

void Fcp::end_unrecovered(FrameNumber now) {
  while (!awaiting_recovery_.empty() && now - awaiting_recovery_.front().frame > recovery_window) {
    const Answered oldest = awaiting_recovery_.front();
    awaiting_recovery_.pop_front();
    const Exchange* exchange = exchanges_.find(oldest.nexus, oldest.exchange);
    if (exchange != nullptr && exchange->answered_in() == oldest.frame)
      exchanges_.end(oldest.nexus, oldest.exchange, {});
  }
}

void Fcp::on_orphan(Link& link, const Frame& frame, bool seen_before) {
  if (seen_before) mirror_.note_impossible_repeat(frame.from_responder);
  link.recent_oddities |= !seen_before;
  const bool is_data = frame.routing == routing::data && !seen_before;
  context_.listener.on_unseen_commands(is_data ? frame.payload.size() + frame.cut : 0);
  if (!is_data || std::exchange(link.last_orphan, frame.originator_id) == frame.originator_id) return;
  context_.listener.on_warning({WarningKind::data_without_command, frame.payload.seen,
                                "The capture has data without its command, so it cannot be checked."});
}

void Fcp::on_link_service(const RawFrame& raw, const Frame& frame) {
  const Bytes payload = frame.payload.bytes;
  if (payload.empty()) return;
  const bool is_request = frame.routing == routing::service_request;
  const bool logs_in = is_request && payload[0] == service::port_login;
  if (logs_in || (is_request && (payload[0] == service::logout || payload[0] == service::process_logout))) {
    // Either port may begin or end the login.
    for (const std::uint64_t ports :
         {port_pair(frame.source, frame.destination), port_pair(frame.destination, frame.source)}) {
      if (const Link* link = links_.find({frame.fabric, ports}))
        exchanges_.end_all(link->nexus.id, std::nullopt, {});
      links_.erase({frame.fabric, ports});
    }
  }
  const bool is_accept = frame.routing == routing::service_reply && payload[0] == service::accept;
  if ((!logs_in && !is_accept) || payload.size() < 28) return;

  Link& link = link_for(raw, frame);
  if (logs_in) {
    link.login_exchange = frame.originator_id;
  } else if (std::exchange(link.login_exchange, std::nullopt) != frame.originator_id) {
    return;
  }
  port_names_.emplace({frame.fabric, frame.source}, be64(payload, 20));
  port_names_.trim(limits::connections);
  if (!context_.wants_wire) return;
  WirePiece piece = raw.wire;
  piece.nexus = link.nexus.id;
  context_.listener.on_login_wire(piece);
}

void Fcp::on_abort(const RawFrame& raw, const Frame& frame) {
  const Link& link = link_for(raw, frame);
  if (Exchange* exchange = exchanges_.find(link.nexus.id, frame.originator_id))
    pass_wire(link, *exchange, raw);
  exchanges_.end(link.nexus.id, frame.originator_id, {.seen = frame.payload.seen, .aborted = true});
}

void Fcp::pass_wire(const Link& link, Exchange& exchange, const RawFrame& raw) const {
  if (!context_.wants_wire) return;
  WirePiece piece = raw.wire;
  piece.nexus = link.nexus.id;
  exchange.task().on_wire(piece);
}

}  // namespace t10pi::transport::fc
