#include "support/frames/iscsi.h"

#include <algorithm>

namespace t10pi::test {
namespace {

constexpr std::uint8_t nop_out = 0x00;
constexpr std::uint8_t scsi_command = 0x01;
constexpr std::uint8_t task_request = 0x02;
constexpr std::uint8_t login_request = 0x03;
constexpr std::uint8_t data_out = 0x05;
constexpr std::uint8_t nop_in = 0x20;
constexpr std::uint8_t scsi_response = 0x21;
constexpr std::uint8_t task_response = 0x22;
constexpr std::uint8_t login_response = 0x23;
constexpr std::uint8_t data_in = 0x25;
constexpr std::uint8_t ready_to_transfer = 0x31;
constexpr std::uint8_t immediate = 0x40;

constexpr unsigned final_bit = 0x80;
constexpr unsigned underflow = 0x02;
constexpr std::uint32_t no_tag = 0xFFFFFFFF;

bool from_target(std::uint8_t opcode) { return (opcode & 0x20U) != 0; }
std::string yes_no(bool value) { return value ? "Yes" : "No"; }

Buffer login_text(const std::vector<std::string>& pairs) {
  Buffer text;
  for (const std::string& pair : pairs) append(text, join({ascii(pair), Buffer(1)}));
  return text;
}

Buffer additional_headers(const Exchange& exchange) {
  Buffer ahs;
  if (exchange.cdb.size() > 16) {
    ahs = join({be(2, exchange.cdb.size() - 15), Buffer{1, 0}, slice(exchange.cdb, 16),
                Buffer(padding(exchange.cdb.size()))});
  }
  if (exchange.bidirectional()) append(ahs, join({Buffer{0, 5, 2, 0}, be(4, exchange.announced_read())}));
  return ahs;
}

}  // namespace

IscsiSession::IscsiSession(Wire& wire, IscsiOptions options) : wire_(&wire), options_(std::move(options)) {
  for (std::size_t i = 0; i < options_.connections; ++i) add_connection();
}

std::size_t IscsiSession::add_connection() {
  const std::size_t number = connections_.size();
  TcpOptions tcp = options_.tcp;
  tcp.initiator_port = static_cast<std::uint16_t>(tcp.initiator_port + number);
  connections_.push_back(
      {TcpConnection(*wire_, tcp, 3260), static_cast<std::uint32_t>(0x5000 * (number + 1))});
  if (options_.login) log_in(number);
  connections_.back().logged_in = true;
  return number;
}

Buffer IscsiSession::header(std::size_t connection, std::uint8_t opcode, unsigned flags, std::uint32_t tag) {
  Buffer bytes(48);
  bytes[0] = opcode;
  put_be(bytes, 1, 1, flags);
  put_be(bytes, 16, 4, tag);
  std::uint32_t& status_sequence = connections_.at(connection).status_sequence;
  if (from_target(opcode)) {
    const bool has_status = opcode == data_in ? (flags & 1U) != 0 : opcode != ready_to_transfer;
    if (has_status || opcode != data_in) put_be(bytes, 24, 4, status_sequence);
    if (has_status) ++status_sequence;
    put_be(bytes, 28, 4, command_sequence_);
    put_be(bytes, 32, 4, command_sequence_ + 127);
  } else {
    if (opcode != data_out) put_be(bytes, 24, 4, command_sequence_);
    if (opcode == scsi_command) ++command_sequence_;
    put_be(bytes, 28, 4, status_sequence);
  }
  return bytes;
}

void IscsiSession::send_pdu(std::size_t connection, Buffer header, View data, View ahs) {
  Connection& carrier = connections_.at(connection);
  const std::uint8_t opcode = header[0];
  Buffer pdu = std::move(header);
  put_be(pdu, 4, 1, ahs.size() / 4);
  put_be(pdu, 5, 3, data.size());
  append(pdu, ahs);
  if (carrier.logged_in && options_.header_digest) append(pdu, le32(wire_->crcs.digest(pdu)));
  if (!data.empty()) {
    const std::size_t data_offset = pdu.size();
    pdu.reserve(data_offset + data.size() + 8);
    append(pdu, data);
    append(pdu, Buffer(padding(data.size())));
    if (carrier.logged_in && options_.data_digest) {
      append(pdu, le32(wire_->crcs.digest(View(pdu).subspan(data_offset))));
    }
    if (opcode == scsi_command || opcode == data_out || opcode == data_in) apply_damage(pdu, data_offset);
  }
  carrier.tcp.send(from_target(opcode) ? From::target : From::initiator, pdu);
}

void IscsiSession::send_login(std::size_t connection, std::uint8_t opcode, unsigned flags, View text) {
  Buffer bytes = header(connection, opcode, flags, 0);
  put_be(bytes, 8, 6, 0x00023D000000U + options_.isid);
  const bool session_exists = connection != 0 || (opcode == login_response && (flags & final_bit) != 0);
  put_be(bytes, 14, 2, session_exists ? options_.isid : 0);
  if (opcode != login_response) put_be(bytes, 20, 2, connection);
  send_pdu(connection, bytes, text);
}

void IscsiSession::log_in(std::size_t connection) {
  constexpr unsigned operational_stage = 0x04;
  constexpr unsigned continued = 0x40;
  constexpr unsigned to_full_feature = 0x83;
  Buffer shared = login_text({"InitialR2T=" + yes_no(options_.initial_r2t),
                              "ImmediateData=" + yes_no(options_.immediate_data),
                              "FirstBurstLength=" + std::to_string(options_.first_burst),
                              "MaxBurstLength=" + std::to_string(options_.max_burst),
                              "MaxConnections=" + std::to_string(options_.connections),
                              "MaxRecvDataSegmentLength=" + std::to_string(options_.max_data_segment)});
  if (options_.recovery_level != 0 && connection == 0) {
    append(shared, login_text({"ErrorRecoveryLevel=" + std::to_string(options_.recovery_level)}));
  }
  // The offer always lists both digests; only the answer tells which is used.
  const Buffer offer =
      join({login_text({"InitiatorName=" + options_.initiator_name, "TargetName=" + options_.target_name,
                        "SessionType=Normal", "HeaderDigest=CRC32C,None", "DataDigest=CRC32C,None"}),
            shared});
  const Buffer answer =
      join({login_text({"TargetPortalGroupTag=1",
                        options_.header_digest ? "HeaderDigest=CRC32C" : "HeaderDigest=None",
                        options_.data_digest ? "DataDigest=CRC32C" : "DataDigest=None"}),
            shared});

  const std::size_t most = options_.login_text_size;
  View text = offer;
  for (; text.size() > most; text = text.subspan(most)) {
    send_login(connection, immediate | login_request, operational_stage | continued, text.first(most));
    send_login(connection, login_response, operational_stage, {});
  }
  send_login(connection, immediate | login_request, operational_stage | to_full_feature, text);
  for (text = answer; text.size() > most; text = text.subspan(most)) {
    send_login(connection, login_response, operational_stage | continued, text.first(most));
    send_login(connection, immediate | login_request, operational_stage | to_full_feature, {});
  }
  send_login(connection, login_response, operational_stage | to_full_feature, text);
}

void IscsiSession::send_command(Task& task) {
  const Exchange& exchange = task.exchange;
  task.connection = commands_++ % connections_.size();
  task.command_sequence = command_sequence_;
  const std::size_t first_burst = std::min(options_.first_burst, exchange.data_out.size());
  const std::size_t carried =
      options_.immediate_data && first_burst != 0 ? std::min(first_burst, options_.pdu_sizes()) : 0;
  task.sent_out = options_.initial_r2t ? carried : first_burst;

  const bool writes = exchange.announced_write() != 0;
  const unsigned flags = (task.sent_out == carried ? final_bit : 0U) |
                         (exchange.announced_read() != 0 ? 0x40U : 0U) | (writes ? 0x20U : 0U) | 1U;
  Buffer bytes = header(task.connection, scsi_command, flags, task.tag);
  put(bytes, 8, exchange.lun_bytes());
  put_be(bytes, 20, 4, writes ? exchange.announced_write() : exchange.announced_read());
  put(bytes, 32, slice(exchange.cdb, 0, 16));
  send_pdu(task.connection, bytes, View(exchange.data_out).first(carried), additional_headers(exchange));
  send_burst(task, no_tag, carried, task.sent_out - carried);
}

void IscsiSession::send_burst(Task& task, std::uint32_t transfer_tag, std::size_t offset, std::size_t size) {
  const std::size_t end = offset + size;
  for (std::uint32_t number = 0; offset < end; ++number) {
    const std::size_t part = std::min(options_.pdu_sizes(), end - offset);
    Buffer bytes = header(task.connection, data_out, offset + part == end ? final_bit : 0, task.tag);
    put(bytes, 8, task.exchange.lun_bytes());
    put_be(bytes, 20, 4, transfer_tag);
    put_be(bytes, 36, 4, number);
    put_be(bytes, 40, 4, offset);
    send_pdu(task.connection, bytes, View(task.exchange.data_out).subspan(offset, part));
    offset += part;
  }
}

void IscsiSession::solicit(Task& task, std::size_t offset, std::size_t size) {
  for (const std::size_t end = offset + size; offset < end; offset += options_.max_burst) {
    const std::size_t burst = std::min(options_.max_burst, end - offset);
    const std::uint32_t transfer_tag = next_transfer_tag_++;
    Buffer bytes = header(task.connection, ready_to_transfer, final_bit, task.tag);
    put(bytes, 8, task.exchange.lun_bytes());
    put_be(bytes, 20, 4, transfer_tag);
    put_be(bytes, 36, 4, task.target_sequence++);
    put_be(bytes, 40, 4, offset);
    put_be(bytes, 44, 4, burst);
    send_pdu(task.connection, bytes);
    send_burst(task, transfer_tag, offset, burst);
  }
}

void IscsiSession::deliver(Task& task, std::size_t offset, std::size_t size) {
  const Exchange& exchange = task.exchange;
  const bool with_status =
      finishing_ && options_.status_in_data && exchange.status.code == 0 && !exchange.bidirectional();
  for (const std::size_t end = offset + size; offset < end;) {
    const std::size_t part = std::min(options_.pdu_sizes(), end - offset);
    const bool last = offset + part == end;
    task.ended = last && with_status;
    const std::size_t residual = task.ended ? exchange.announced_read() - end : 0;
    const unsigned flags =
        (last ? final_bit : 0U) | (task.ended ? 1U : 0U) | (residual != 0 ? underflow : 0U);
    Buffer bytes = header(task.connection, data_in, flags, task.tag);
    put_be(bytes, 20, 4, no_tag);
    put_be(bytes, 36, 4, task.target_sequence++);
    put_be(bytes, 40, 4, offset);
    put_be(bytes, 44, 4, residual);
    send_pdu(task.connection, bytes, View(exchange.data_in).subspan(offset, part));
    offset += part;
  }
}

void IscsiSession::finish(Task& task) {
  finishing_ = true;
  Session::finish(task);
  finishing_ = false;
}

void IscsiSession::respond(Task& task) {
  const Status& status = task.exchange.status;
  const std::size_t second_residual = task.exchange.bidirectional() ? task.read_residual() : 0;
  const unsigned flags =
      final_bit | (task.residual() != 0 ? underflow : 0U) | (second_residual != 0 ? 0x08U : 0U);
  Buffer bytes = header(task.connection, scsi_response, flags, task.tag);
  bytes[3] = status.code;
  put_be(bytes, 36, 4, task.target_sequence);
  put_be(bytes, 40, 4, second_residual);
  put_be(bytes, 44, 4, task.residual());
  send_pdu(task.connection, bytes,
           status.sense.empty() ? Buffer{} : join({be(2, status.sense.size()), status.sense}));
  task.ended = true;
}

void IscsiSession::manage(std::uint8_t function, const Task& task, std::uint8_t response) {
  const std::uint32_t tag = fresh_tag();
  const bool names_task = function == 1 || function == 8;
  Buffer request = header(task.connection, immediate | task_request, final_bit | function, tag);
  put(request, 8, task.exchange.lun_bytes());
  put_be(request, 20, 4, names_task ? task.tag : no_tag);
  put_be(request, 32, 4, names_task ? task.command_sequence : 0);
  send_pdu(task.connection, request);
  Buffer reply = header(task.connection, task_response, final_bit, tag);
  reply[2] = response;
  send_pdu(task.connection, reply);
}

void IscsiSession::abort(Task& task) {
  manage(1, task);
  task.ended = true;
}

void IscsiSession::reset_lun(std::uint64_t lun) { manage(5, {.exchange = {.lun = lun}}); }

void IscsiSession::ping(View data) {
  const std::uint32_t tag = fresh_tag();
  for (const std::uint8_t opcode : Buffer{immediate | nop_out, nop_in}) {
    Buffer bytes = header(0, opcode, final_bit, tag);
    put_be(bytes, 20, 4, no_tag);
    send_pdu(0, bytes, data);
  }
}

}  // namespace t10pi::test
