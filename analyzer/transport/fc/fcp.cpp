#include "transport/fc/fcp.h"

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

constexpr std::size_t most_management_requests = 16;

void forget_management(Link& link, std::uint16_t exchange) {
  std::erase_if(link.management, [&](const Management& each) { return each.exchange == exchange; });
}

// NVMe uses FCP's frames, with a mark in place of the LUN.
bool is_nvme_command(Bytes payload) { return payload.size() >= 2 && be16(payload, 0) == 0xFD28; }

}  // namespace

void Fcp::on_frame(const RawFrame& raw) {
  const std::optional<Frame> frame = parse(raw);
  if (!is_readable(raw, frame)) return;
  const bool is_fcp = frame->type == type::fcp;
  const MirrorFilter::Verdict verdict =
      mirror_.classify(frame->from_responder, {raw.crc, frame->fabric, raw.tap, raw.content.seen.order()});
  if (verdict == MirrorFilter::Verdict::copy) return;
  const bool seen_before = verdict == MirrorFilter::Verdict::seen_before;
  if (seen_before && !is_fcp) mirror_.note_impossible_repeat(frame->from_responder);
  if (raw.damaged && !(is_fcp && frame->routing == routing::data)) {
    context_.listener.on_warning(crc_fault(*frame));
  }
  if (is_fcp) on_fcp(raw, *frame, seen_before);
  if (frame->type == type::extended_link_service && !raw.damaged) on_link_service(raw, *frame);
  if (frame->type == type::basic_link_service) on_abort(raw, *frame);
  end_unrecovered(raw.content.seen);
}

bool Fcp::is_readable(const RawFrame& raw, const std::optional<Frame>& frame) {
  const Moment seen = raw.content.seen;
  if (raw.cut != 0 && (!frame || frame->type == type::fcp) && !std::exchange(warned_of_snapping_, true)) {
    context_.listener.on_warning({WarningKind::snap_length, seen,
                                  "The snap length cut Fibre Channel frames short; capture with -s 0."});
  }
  if (!frame) {
    if (raw.cut != 0) context_.listener.on_unread_frames("cut_headers", 1);
    return false;
  }
  if (frame->routing == 0x51 || frame->routing == 0x52) {
    context_.unread.add("fc_routing_header", seen,
                        "Fibre Channel frames with an inter-fabric routing header cannot be read; capture at "
                        "a host's or a device's port.");
    return false;
  }
  if (frame->encrypted && frame->type == type::fcp) {
    context_.unread.add(
        "fc_encryption", seen,
        "Fibre Channel frames under FC-SP encryption cannot be read; capture them in the clear.");
  }
  return !frame->encrypted;
}

void Fcp::finish() {
  exchanges_.finish();
  links_.finish();
}

void Fcp::on_fcp(const RawFrame& raw, const Frame& frame, bool seen_before) {
  Link& link = links_.link_for(raw, frame);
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
    link.recent_oddities |= !earlier->is_aborted();
    exchanges_.end(nexus, frame.originator_id, {});
  }
  forget_management(link, frame.originator_id);
  const Bytes payload = frame.payload.bytes;
  if (is_nvme_command(payload)) {
    link.carries_nvme = true;
    return count_as_nvme(frame);
  }
  const std::size_t length_at = payload.size() < 12 ? 0 : 28 + bits(payload[11], 7, 2) * 4U;
  if (length_at == 0 || payload.size() < length_at + 4) return context_.listener.on_unseen_commands(0);

  const Lun lun{be64(payload, 0)};
  if (payload[10] != 0) return on_management_request(link, frame);
  if (link.nexus.initiator.empty()) links_.name_ports(link);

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
  if (!link.management.empty() && on_management_response(link, frame)) return;
  Exchange* exchange = exchanges_.find(nexus, frame.originator_id);
  if (exchange == nullptr || !exchange->on_response(raw, frame)) {
    on_orphan(link, frame, seen_before);
    return;
  }
  pass_wire(link, *exchange, raw);
  if (exchange->may_be_recovered()) {
    awaiting_recovery_.push_back({nexus, frame.originator_id, frame.payload.seen.order()});
  } else {
    exchanges_.end(nexus, frame.originator_id, {});
  }
}

void Fcp::on_management_request(Link& link, const Frame& frame) {
  const std::uint8_t function = frame.payload.bytes[10];
  const bool aborts = (function & (task_set_functions | target_reset)) != 0;
  const auto scope =
      (function & target_reset) != 0 ? std::nullopt : std::optional(Lun{be64(frame.payload.bytes, 0)});
  if (link.management.size() == most_management_requests) link.management.erase(link.management.begin());
  link.management.push_back({frame.originator_id, scope, aborts ? exchanges_.mark() : 0});
}

bool Fcp::on_management_response(Link& link, const Frame& frame) {
  const auto found = std::ranges::find(link.management, frame.originator_id, &Management::exchange);
  if (found == link.management.end()) return false;
  const Management request = *found;
  link.management.erase(found);
  const std::uint8_t code = response_code(frame.payload.bytes);
  if (code == 0 || code == 8) {  // Function complete, or succeeded.
    exchanges_.end_all(link.nexus.id, request.lun, {.seen = frame.payload.seen, .aborted = true},
                       request.mark);
  }
  return true;
}

void Fcp::end_unrecovered(Moment now) {
  while (!awaiting_recovery_.empty() && now.order() > awaiting_recovery_.front().order + recovery_window) {
    const Answered oldest = awaiting_recovery_.front();
    awaiting_recovery_.pop_front();
    const Exchange* exchange = exchanges_.find(oldest.nexus, oldest.exchange);
    if (exchange != nullptr && exchange->waits_since() == oldest.order)
      exchanges_.end(oldest.nexus, oldest.exchange, {});
  }
}

void Fcp::count_as_nvme(const Frame& frame) {
  context_.unread.add("fc_nvme", frame.payload.seen,
                      "NVMe over Fibre Channel is not read; its protection information goes unchecked.");
}

void Fcp::on_orphan(Link& link, const Frame& frame, bool seen_before) {
  if (link.carries_nvme) return count_as_nvme(frame);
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
    links_.log_out(raw, frame);
  }
  const bool is_accept = frame.routing == routing::service_reply && payload[0] == service::accept;
  if ((!logs_in && !is_accept) || payload.size() < 28) return;

  Link& link = links_.link_for(raw, frame);
  if (logs_in) {
    link.login_exchange = frame.originator_id;
  } else if (std::exchange(link.login_exchange, std::nullopt) != frame.originator_id) {
    return;
  }
  links_.note_name(link, raw, frame, be64(payload, 20));
  if (!context_.wants_wire) return;
  WirePiece piece = raw.wire;
  piece.nexus = link.nexus.id;
  context_.listener.on_login_wire(piece);
}

// An exchange lasts until its ABTS is answered, so that frames which were on their way are not strays.
void Fcp::on_abort(const RawFrame& raw, const Frame& frame) {
  const bool is_request = frame.routing == routing::abort;
  if (!is_request && frame.routing != routing::abort_accept && frame.routing != routing::abort_reject) return;
  Link& link = links_.link_for(raw, frame);
  Exchange* exchange = exchanges_.find(link.nexus.id, frame.originator_id);
  if (exchange != nullptr) pass_wire(link, *exchange, raw);
  const bool spares_exchange =
      (frame.parameter & 1U) != 0;  // It aborts one sequence, which is then sent again.
  if (is_request && !spares_exchange) {
    forget_management(link, frame.originator_id);
    if (exchange == nullptr) return;
    exchange->on_abort(frame.payload.seen);
    awaiting_recovery_.push_back({link.nexus.id, frame.originator_id, frame.payload.seen.order()});
  } else if (!is_request && exchange != nullptr && exchange->is_aborted()) {
    exchanges_.end(link.nexus.id, frame.originator_id, {});
  }
}

void Fcp::pass_wire(const Link& link, Exchange& exchange, const RawFrame& raw) const {
  if (!context_.wants_wire) return;
  WirePiece piece = raw.wire;
  piece.nexus = link.nexus.id;
  exchange.task().on_wire(piece);
}

}  // namespace t10pi::transport::fc
