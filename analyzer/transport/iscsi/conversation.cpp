#include "transport/iscsi/conversation.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t longest_sense = 256;
constexpr std::size_t most_task_management_requests = 64;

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

// After a 2-byte length.
Bytes sense_in(Bytes data) {
  return data.size() < 2 ? Bytes{} : data.subspan(2, std::min<std::size_t>(be16(data, 0), data.size() - 2));
}

struct CommandExtras {
  std::array<std::uint8_t, 32> cdb{};
  std::size_t cdb_length = 16;
  std::uint32_t read_length = 0;  // Of a bidirectional command.
};

CommandExtras read_extras(const PduStart& pdu) {
  CommandExtras extras;
  std::ranges::copy(pdu.header.bytes.subspan(32, 16), extras.cdb.begin());
  for (Bytes ahs = pdu.ahs; ahs.size() >= 4;) {
    const std::size_t size = be16(ahs, 0) + 3U;
    if (size < 4 || size > ahs.size()) break;
    const Bytes body = ahs.subspan(4, size - 4);
    if (ahs[2] == 1) {
      extras.cdb_length = std::min(16 + body.size(), extras.cdb.size());
      std::ranges::copy(body.first(extras.cdb_length - 16), extras.cdb.begin() + 16);
    }
    if (ahs[2] == 2 && body.size() >= 4) extras.read_length = be32(body, 0);
    ahs = ahs.subspan((size + 3) & ~std::size_t{3});
  }
  return extras;
}

}  // namespace

Conversation::Conversation(Sessions& sessions, const net::Flow& first_side, Protocol protocol)
    : sessions_(sessions),
      flows_{first_side, first_side.reversed()},
      id_(sessions.context.new_id()),
      protocol_(protocol) {}

void Conversation::end(Moment /*when*/) { leave_session(); }

void Conversation::on_pdu(net::Side side, const PduStart& pdu) {
  const Header& header = pdu.header;
  Current& current = current_[side];
  std::memcpy(current.bytes.data(), header.bytes.data(), header_size);
  current.header = {current.bytes};
  current.has_task = false;
  current.base = header.is_data() ? header.buffer_offset() : 0;
  current.sense.clear();
  heard_from_[sender_of(header)] = true;
  if (pdu.damaged) {
    warn(WarningKind::header_digest, pdu.seen,
         "An iSCSI header digest is wrong; check the link and the capture.");
  }
  if (header.is_login()) {
    begin_login(header);
    return;
  }
  if (!session_) join_session(side, header);

  switch (header.opcode()) {
    case Opcode::command:
      start_command(pdu);
      current.has_task = true;
      break;
    case Opcode::data_out:
    case Opcode::data_in:
    case Opcode::r2t:
    case Opcode::response: current.has_task = attach_to_command(pdu); break;
    case Opcode::task_request: request_task_management(header); break;
    case Opcode::task_response: finish_task_management(header, pdu.seen); break;
    default: break;
  }
}

void Conversation::begin_login(const Header& header) {
  if (session_) {  // The ports were reused, and the capture lacks the handshake.
    leave_session();
    login_ = {};
  }
  login_.on_header(header);
}

void Conversation::join_session(net::Side side, const Header& header) {
  if (login_.joins_session()) {
    if (auto* existing = sessions_.by_login.find(login_.session_key())) session_ = *existing;
  }
  if (!session_) {
    const net::Flow& to_target = flows_[header.from_initiator() ? side : 1 - side];
    // A session takes the id of its first connection, under which that connection's login was passed on.
    session_ = std::make_shared<Session>(
        Nexus{id_, protocol_, login_.is_named() ? login_.initiator_name() : to_target.source.address_text(),
              login_.is_named() ? login_.target_name() : to_target.destination.text(), login_.is_named()});
    if (login_.is_named()) sessions_.by_login.emplace(login_.session_key(), session_);
    sessions_.by_login.trim(limits::connections);
  }
  ++session_->connections;
}

void Conversation::leave_session() {
  if (session_ && --session_->connections == 0) sessions_.tasks.end_all(session_->nexus.id, std::nullopt, {});
  session_.reset();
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

void Conversation::on_pdu_data(net::Side side, std::uint32_t offset, const Chunk& chunk) {
  Current& pdu = current_[side];
  if (OpenCommand* open = data_owner(pdu)) {
    const Direction direction = direction_of(pdu.header);
    open->next_offset[static_cast<std::size_t>(direction)] = pdu.base + offset + chunk.size();
    open->task->on_data(direction, pdu.base + offset, chunk);
  } else if (pdu.header.is_login()) {
    login_.on_text(pdu.header, chunk.bytes);
  } else if (offset == pdu.sense.size() && offset < longest_sense) {
    const Bytes part = chunk.bytes.first(std::min(chunk.size(), longest_sense));
    pdu.sense.insert(pdu.sense.end(), part.begin(), part.end());
  }
}

void Conversation::on_pdu_gap(net::Side side, std::uint32_t offset, std::uint32_t length, bool snapped) {
  const Current& pdu = current_[side];
  if (OpenCommand* open = data_owner(pdu)) {
    open->task->on_gap(direction_of(pdu.header), {pdu.base + offset, pdu.base + offset + length}, snapped);
  } else if (pdu.header.is_login()) {
    login_.on_hole(pdu.header);
  }
}

void Conversation::on_pdu_end(net::Side side, Moment seen, bool data_damaged) {
  const Current& pdu = current_[side];
  if (data_damaged) {
    Warning fault{WarningKind::data_digest, seen, "An iSCSI data digest is wrong."};
    if (OpenCommand* open = data_owner(pdu)) {
      open->task->on_damage(direction_of(pdu.header), {pdu.base, pdu.base + pdu.header.data_length()},
                            std::move(fault));
    } else {
      sessions_.context.listener.on_warning(fault);
    }
  }
  if (pdu.has_task && carries_status(pdu.header)) {
    end_command(pdu, seen);
  } else if (pdu.header.opcode() == Opcode::async_message && pdu.header.bytes[36] == 0 && session_) {
    sessions_.context.listener.on_attention(session_->nexus, {pdu.header.lun()}, sense_in(pdu.sense));
  }
}

void Conversation::end_command(const Current& pdu, Moment seen) {
  const Header& header = pdu.header;
  const OpenCommand* open = find(header);
  if (open == nullptr) return;
  const bool is_response = header.opcode() == Opcode::response;
  CommandEnd how{.seen = seen, .others_behind = sessions_.context.others_are_behind()};
  if (is_response && header.bytes[2] != 0) {
    how.aborted = true;  // The target failed, and the status means nothing.
  } else {
    const std::uint32_t shortfall = header.flag(1) ? be32(header.bytes, 44) : 0;
    const std::uint32_t bidirectional_shortfall = is_response && header.flag(3) ? be32(header.bytes, 40) : 0;
    how.status = Status{.code = header.bytes[3],
                        .sense = sense_in(pdu.sense),
                        .read_shortfall = open->writes ? bidirectional_shortfall : shortfall,
                        .write_shortfall = open->writes ? shortfall : 0};
  }
  sessions_.tasks.end(session_->nexus.id, header.task_tag(), how);
}

void Conversation::request_task_management(const Header& header) {
  if (task_management_.size() == most_task_management_requests)
    task_management_.erase(task_management_.begin());
  task_management_.push_back({header.task_tag(),
                              bits(header.bytes[1], 6, 0),
                              be32(header.bytes, 20),
                              {header.lun()},
                              sessions_.tasks.mark()});
}

// Commands may still move data until the target answers.
void Conversation::finish_task_management(const Header& header, Moment seen) {
  const auto found = std::ranges::find(task_management_, header.task_tag(), &TaskManagement::tag);
  if (found == task_management_.end()) return;
  const TaskManagement request = *found;
  task_management_.erase(found);
  if (header.bytes[2] != 0) return;

  const CommandEnd aborted{.seen = seen, .aborted = true};
  const std::uint64_t nexus = session_->nexus.id;
  switch (request.function) {
    case 1: sessions_.tasks.end(nexus, request.referenced_tag, aborted); break;
    case 2:  // Abort task set, clear task set, logical unit reset.
    case 4:
    case 5: sessions_.tasks.end_all(nexus, request.lun, aborted, request.mark); break;
    case 6:  // Target resets.
    case 7: sessions_.tasks.end_all(nexus, std::nullopt, aborted, request.mark); break;
    default: break;
  }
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
