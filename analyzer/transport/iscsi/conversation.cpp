#include "transport/iscsi/conversation.h"

#include <algorithm>

#include "transport/iscsi/scsi_pdus.h"

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t longest_sense = 256;

std::size_t sender_of(const Header& header) { return header.from_initiator() ? 0 : 1; }

Direction direction_of(const Header& header) {
  return header.from_initiator() ? Direction::write : Direction::read;
}

bool carries_scsi_data(const Header& header) {
  return header.is_data() || header.opcode() == Opcode::command;
}

bool carries_status(const Header& header) {
  return header.opcode() == Opcode::response || (header.opcode() == Opcode::data_in && header.flag(0));
}

}  // namespace

Conversation::Conversation(Sessions& sessions, const net::Flow& first_side, Protocol protocol)
    : sessions_(sessions),
      flows_{first_side, first_side.reversed()},
      id_(sessions.context.new_id()),
      protocol_(protocol) {}

void Conversation::end(Moment when) {
  if (session_) sessions_.leave(*std::exchange(session_, nullptr), when);
}

void Conversation::on_pdu(net::Side side, const PduStart& pdu) {
  const Header& header = pdu.header;
  Current& current = current_[side];
  std::memcpy(current.bytes.data(), header.bytes.data(), header_size);
  current.header = {current.bytes};
  current.has_task = false;
  current.base = header.is_data() ? header.buffer_offset() : 0;
  current.data.clear();
  heard_from_[sender_of(header)] = true;
  if (pdu.damaged) {
    sessions_.context.listener.on_warning(sessions_.digest_faults.bad_header(header, pdu.digest, pdu.seen));
  }
  if (header.is_login()) {
    begin_login(pdu);
    return;
  }
  if (!session_) join_session(side, pdu);

  switch (header.opcode()) {
    case Opcode::command:
      start_command(pdu);
      current.has_task = true;
      break;
    case Opcode::data_out:
    case Opcode::data_in:
    case Opcode::r2t:
    case Opcode::response: current.has_task = attach_to_command(pdu); break;
    case Opcode::task_request: task_management_.on_request(header, sessions_.tasks); break;
    case Opcode::task_response:
      task_management_.on_response(header, pdu.seen, nexus_id(), sessions_.tasks);
      break;
    case Opcode::logout_request: asked_to_close_session_ = bits(header.bytes[1], 6, 0) == 0; break;
    case Opcode::logout_response:
      if (asked_to_close_session_ && header.bytes[2] == 0) sessions_.close(*session_, pdu.seen);
      break;
    default: break;
  }
  if (session_->may_resend() && header.data_length() != 0) hold_pdu(current);
}

void Conversation::begin_login(const PduStart& pdu) {
  if (session_) {  // The ports were reused, and the capture lacks the handshake.
    end(pdu.seen);
    login_ = {};
  }
  login_.on_header(pdu.header);
  if (auto refusal = login_.refusal(pdu.header))
    warn(WarningKind::login_failed, pdu.seen, std::move(*refusal));
}

void Conversation::join_session(net::Side side, const PduStart& pdu) {
  const net::Flow& to_target = flows_[pdu.header.from_initiator() ? side : 1 - side];
  // A session takes the id of its first connection, under which that connection's login was passed on.
  session_ = sessions_.join(
      login_, {id_, protocol_, to_target.source.address_text(), to_target.destination.text()}, pdu.seen);
}

void Conversation::start_command(const PduStart& pdu) {
  const Header& header = pdu.header;
  const std::uint32_t number = be32(header.bytes, 24);
  const Bytes cdb = header.bytes.subspan(32, 16);
  if (const OpenCommand* earlier = find(header)) {
    const bool is_retry = earlier->command_number == number && std::ranges::equal(earlier->cdb, cdb);
    if (is_retry) return;
    sessions_.tasks.end(session_->nexus.id, header.task_tag(), {});
  }

  session_->note_tag(header.task_tag());
  const CommandExtras extras = read_extras(pdu);
  OpenCommand open{.listener = &sessions_.context.listener,
                   .command_number = number,
                   .reads = header.flag(6),
                   .writes = header.flag(5),
                   .losses_at_start = session_->losses,
                   .identity = pdu.damaged ? Identity::doubtful : Identity::certain};
  std::ranges::copy(cdb, open.cdb.begin());
  // Where the login is not known, only a digest gives reason to expect it.
  if (session_->may_resend() && (session_->recovery_level || pdu.may_have_data_digest)) {
    open.resendable = std::make_unique<Resendable>(sessions_.resendable_bytes);
  }
  const std::uint32_t read_length = open.writes ? extras.read_length : header.expected_length();
  open.task = open.listener->on_command({
      .nexus = session_->nexus,
      .connection = id_,
      .lun = {header.lun()},
      .cdb = Bytes(extras.cdb).first(extras.cdb_length),
      .cdb_place = pdu.place.length != 0 ? Place{pdu.place.frame, pdu.place.offset + 32, 16} : pdu.place,
      .seen = pdu.seen,
      .read_length = open.reads ? read_length : 0,
      .write_length = open.writes ? header.expected_length() : 0,
      .tag = header.task_tag(),
      .sequence = number,
  });
  sessions_.tasks.add(session_->nexus.id, header.task_tag(), {header.lun()}, pdu.seen, std::move(open));
}

bool Conversation::attach_to_command(const PduStart& pdu) {
  OpenCommand* open = find(pdu.header);
  if (open != nullptr && may_have_lost_its_tag(*open)) {
    if (session_->may_reuse_tags_soon()) {
      sessions_.tasks.end(session_->nexus.id, pdu.header.task_tag(), {});
      open = nullptr;
    } else {
      open->identity = std::max(open->identity, Identity::unsure);
    }
  }
  if (open == nullptr) {
    report_orphan(pdu);
    return false;
  }
  if (pdu.damaged) open->identity = Identity::doubtful;
  // A damaged header may put its data anywhere.
  return !pdu.damaged || !pdu.header.is_data() || continues_a_task(pdu.header);
}

// The tag may have passed to another command if both this one's status and the next command were lost.
bool Conversation::may_have_lost_its_tag(const OpenCommand& open) const {
  const bool lost_commands = session_->losses[0] != open.losses_at_start[0];
  const bool lost_statuses = session_->losses[1] != open.losses_at_start[1] || !heard_from_[1];
  return lost_commands && lost_statuses;
}

void Conversation::report_orphan(const PduStart& pdu) {
  const bool is_data = pdu.header.is_data();
  sessions_.context.listener.on_unseen_commands(is_data ? pdu.header.data_length() : 0);
  if (!is_data || std::exchange(last_orphan_, pdu.header.task_tag()) == pdu.header.task_tag()) return;
  warn(WarningKind::data_without_command, pdu.seen,
       "The capture has data without its command, so it cannot be checked.");
}

OpenCommand* Conversation::command(std::uint32_t tag) {
  return session_ ? sessions_.tasks.find(session_->nexus.id, tag) : nullptr;
}

OpenCommand* Conversation::data_owner(const Current& pdu) {
  return pdu.has_task && carries_scsi_data(pdu.header) ? find(pdu.header) : nullptr;
}

bool Conversation::continues_a_task(const Header& header) {
  const OpenCommand* open = header.is_data() ? find(header) : nullptr;
  return open != nullptr && (header.from_initiator() ? open->writes : open->reads) &&
         header.buffer_offset() >= open->next_offset[static_cast<std::size_t>(direction_of(header))];
}

// Over the limit, what is held is passed on, and the first copy of each byte counts.
void Conversation::hold_pdu(const Current& pdu) {
  OpenCommand* open = data_owner(pdu);
  if (open == nullptr || !open->resendable) return;
  if (open->resendable->is_full()) {
    std::exchange(open->resendable, nullptr)->release(*open->task, *open->listener, false);
    return;
  }
  open->resendable->begin_pdu(direction_of(pdu.header), {pdu.base, pdu.base + pdu.header.data_length()});
}

void Conversation::on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) {
  Current& pdu = current_[side];
  if (OpenCommand* open = data_owner(pdu)) {
    const Direction direction = direction_of(pdu.header);
    open->next_offset[static_cast<std::size_t>(direction)] = pdu.base + offset + chunk.size();
    if (open->resendable) return open->resendable->on_data(direction, pdu.base + offset, chunk);
    open->task->on_data(direction, pdu.base + offset, chunk);
  } else if (pdu.header.is_login()) {
    login_.on_text(pdu.header, chunk.bytes);
  } else if (offset == pdu.data.size() && offset < longest_sense) {
    const Bytes part = chunk.bytes.first(std::min(chunk.size(), longest_sense));
    pdu.data.insert(pdu.data.end(), part.begin(), part.end());
  }
}

void Conversation::on_pdu_gap(net::Side side, std::uint32_t offset, std::uint32_t length, bool snapped) {
  const Current& pdu = current_[side];
  if (OpenCommand* open = data_owner(pdu)) {
    if (open->resendable) return open->resendable->on_gap(direction_of(pdu.header), snapped);
    open->task->on_gap(direction_of(pdu.header), {pdu.base + offset, pdu.base + offset + length}, snapped);
  } else if (pdu.header.is_login()) {
    login_.on_hole(pdu.header);
  }
}

void Conversation::on_data_digest(net::Side side, Digest digest, Moment seen) {
  const Current& pdu = current_[side];
  Listener& listener = sessions_.context.listener;
  if (digest.carried == digest.computed) {
    if (const auto insight = sessions_.digest_faults.good_data(pdu.header, digest, seen))
      listener.on_warning(*insight);
    return;
  }
  Warning fault = sessions_.digest_faults.bad_data(pdu.header, digest, seen);
  OpenCommand* open = data_owner(pdu);
  if (open == nullptr) return listener.on_warning(fault);
  if (open->resendable) return open->resendable->on_damage(direction_of(pdu.header), std::move(fault));
  open->task->on_damage(direction_of(pdu.header), {pdu.base, pdu.base + pdu.header.data_length()},
                        std::move(fault));
}

void Conversation::on_pdu_end(net::Side side, Moment seen) {
  const Current& pdu = current_[side];
  if (pdu.has_task && carries_status(pdu.header)) {
    end_command(pdu, seen);
  } else if (pdu.header.opcode() == Opcode::async_message && pdu.header.bytes[36] == 0 && session_) {
    sessions_.context.listener.on_attention(session_->nexus, {pdu.header.lun()}, sense_in(pdu.data));
  } else if (pdu.header.opcode() == Opcode::reject && pdu.data.size() >= header_size) {
    heed_reject({pdu.data});
  }
}

void Conversation::heed_reject(const Header& rejected) {
  const OpenCommand* open =
      rejected.from_initiator() && carries_scsi_data(rejected) ? find(rejected) : nullptr;
  if (open != nullptr && open->resendable)
    open->resendable->on_reject(rejected.is_data() ? rejected.buffer_offset() : 0);
}

void Conversation::end_command(const Current& pdu, Moment seen) {
  const OpenCommand* open = find(pdu.header);
  if (open == nullptr) return;
  const std::optional<Status> status = read_status(pdu.header, pdu.data, open->writes);
  sessions_.tasks.end(session_->nexus.id, pdu.header.task_tag(),
                      {.status = status,
                       .seen = seen,
                       .aborted = !status,
                       .others_behind = sessions_.context.others_are_behind()});
}

void Conversation::on_pdu_wire(net::Side side, const Chunk& chunk, std::uint64_t lost) {
  const Current& pdu = current_[side];
  const WirePiece piece{nexus_id(), &flows_[side], chunk.seen, chunk.bytes, lost};
  if (pdu.header.is_login()) {
    sessions_.context.listener.on_login_wire(piece);
  } else if (OpenCommand* open = pdu.has_task ? find(pdu.header) : nullptr) {
    open->task->on_wire(piece);
  }
}

void Conversation::on_loss(net::Side side) {
  if (session_) {
    const Header& own = current_[side].header;
    ++session_->losses[!own.bytes.empty() ? sender_of(own) : 1 - sender_of(current_[1 - side].header)];
  }
  sessions_.context.listener.on_unseen_commands(0);
}

void Conversation::warn(WarningKind kind, Moment seen, std::string message) {
  sessions_.context.listener.on_warning({kind, seen, std::move(message)});
}

}  // namespace t10pi::transport::iscsi
