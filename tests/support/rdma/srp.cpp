#include "support/rdma/srp.h"

#include <algorithm>

namespace t10pi::test {
namespace {

constexpr std::uint32_t srp_key = 0x2BAD;

Buffer descriptor(RemoteBuffer buffer, std::size_t length) {
  return join({be(8, buffer.address), be(4, buffer.key), be(4, length)});
}

// The tags differ in their high half.
Buffer information_unit(std::uint8_t type, std::uint32_t tag, std::size_t size) {
  return join({Buffer{type}, Buffer(7), be(4, tag), be(4, 1), Buffer(size - 16)});
}

RemoteBuffer table_place(const Task& task, bool is_out) {
  return {srp_key, std::uint64_t{task.tag} << 32U | (is_out ? 0x10000U : 0U)};
}

LinkOptions with_login(const SrpOptions& options) {
  LinkOptions link = options.link;
  const Buffer ports =
      join({be(8, 0), be(8, 0xA0 + link.hosts.source), be(8, 0xB0), be(8, 0xB0 + link.hosts.destination)});
  const Buffer offset = be(2, options.immediate_data_at);
  link.request_data = link.native_handshake ? join({Buffer(28), offset, Buffer(2), ports})
                                            : join({Buffer(16), ports, offset});
  link.reply_data = information_unit(0xC0, 0, 52);
  return link;
}

}  // namespace

SrpSession::SrpSession(Wire& wire, SrpOptions options)
    : options_(std::move(options)), link_(open_link(wire, with_login(options_))) {}

// Later pieces lie lower.
RemoteBuffer SrpSession::place_of(const Task& task, bool is_out, std::size_t offset) const {
  const std::uint64_t top = std::uint64_t{task.tag} << 32U | (is_out ? 0xC0000000U : 0x40000000U);
  return {srp_key, top - offset / options_.piece * 0x10000 + offset % options_.piece};
}

Buffer SrpSession::table_of(const Task& task, bool is_out) const {
  const std::size_t length = is_out ? task.exchange.announced_write() : task.exchange.announced_read();
  Buffer table;
  for (std::size_t at = 0; at < length; at += std::min(options_.piece, length))
    append(table, descriptor(place_of(task, is_out, at), std::min(options_.piece, length - at)));
  return table;
}

void SrpSession::describe(const Task& task, bool is_out, Buffer& command) const {
  const Buffer table = table_of(task, is_out);
  if (table.empty()) return;
  const bool is_direct = table.size() == 16;
  command[5] |= static_cast<std::uint8_t>((is_direct ? 1U : 2U) << (is_out ? 4U : 0U));
  if (is_direct) return append(command, table);
  const Buffer included = slice(table, 0, 16 * options_.most_descriptors);
  put_be(command, is_out ? 6 : 7, 1, included.size() / 16);
  append(command,
         join({descriptor(table_place(task, is_out), table.size()),
               be(4, is_out ? task.exchange.announced_write() : task.exchange.announced_read()), included}));
}

void SrpSession::send_command(Task& task) {
  const Exchange& exchange = task.exchange;
  const bool is_immediate = !exchange.data_out.empty() && exchange.data_out.size() <= options_.immediate;
  const std::size_t more_cdb = is_immediate || exchange.cdb.size() > 16 ? 16 : 0;
  Buffer command = information_unit(0x02, task.tag, 48 + more_cdb);
  put(command, 20, exchange.lun_bytes());
  put_be(command, 31, 1, more_cdb);
  put(command, 32, exchange.cdb);
  if (is_immediate) {
    command[5] = 0x30;
    append(command, be(4, exchange.data_out.size()));
    command.resize(options_.immediate_data_at);
    append(command, exchange.data_out);
    task.sent_out = exchange.data_out.size();
    return link_->send(From::initiator, command);
  }
  for (const bool is_out : {true, false}) describe(task, is_out, command);
  link_->send(From::initiator, command);
  for (const bool is_out : {true, false}) {
    const Buffer table = table_of(task, is_out);
    if (table.size() > 16 * std::max<std::size_t>(options_.most_descriptors, 1))
      link_->read(table_place(task, is_out), table);
  }
}

void SrpSession::move(const Task& task, bool is_out, std::size_t offset, std::size_t size) {
  for (const std::size_t end = offset + size; offset < end;) {
    const std::size_t part = std::min(options_.piece - offset % options_.piece, end - offset);
    if (is_out) {
      link_->read(place_of(task, true, offset), View(task.exchange.data_out).subspan(offset, part));
    } else {
      link_->write(place_of(task, false, offset), View(task.exchange.data_in).subspan(offset, part));
    }
    offset += part;
  }
}

void SrpSession::respond(Task& task) {
  const auto& [code, sense] = task.exchange.status;
  const std::size_t out_residual = task.exchange.announced_write() - task.sent_out;
  const unsigned flags = (sense.empty() ? 0U : 0x02U) | (out_residual != 0 ? 0x08U : 0U) |
                         (task.read_residual() != 0 ? 0x20U : 0U);
  link_->send(From::target,
              join({information_unit(0xC1, task.tag, 18), be(1, flags), Buffer{code}, be(4, out_residual),
                    be(4, task.read_residual()), be(4, sense.size()), be(4, 0), sense}));
  task.ended = true;
}

void SrpSession::manage(std::uint8_t function, const Task& task) {
  const std::uint32_t tag = fresh_tag();
  Buffer request = information_unit(0x01, tag, 48);
  put(request, 20, task.exchange.lun_bytes());
  request[30] = function;
  put(request, 32, slice(information_unit(0, task.tag, 16), 8));
  link_->send(From::initiator, request);
  Buffer response = information_unit(0xC1, tag, 40);
  response[18] = 0x01;
  put_be(response, 32, 4, 4);
  link_->send(From::target, response);
}

}  // namespace t10pi::test
