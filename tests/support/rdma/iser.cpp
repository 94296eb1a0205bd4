#include "support/rdma/iser.h"

#include <algorithm>
#include <string>

namespace t10pi::test {

IserSession::IserSession(Wire& wire, IserOptions options)
    : options_(std::move(options)), link_(open_link(wire, options_.link)) {
  if (options_.short_header) options_.address = 0;
  if (!options_.login) return;
  const std::string burst =
      "FirstBurstLength=" + std::to_string(std::max(options_.first_burst, options_.immediate));
  const Buffer end(1);
  for (const std::uint8_t opcode : Buffer{0x43, 0x23}) {
    Buffer bytes = header(opcode, 0x87, 0);
    put_be(bytes, 8, 8, (0x00023D000001ULL + options_.link.path) << 16U | (opcode == 0x23 ? 1U : 0U));
    const Buffer names = join({ascii("InitiatorName=iqn.2024-01.example:host"), end,
                               ascii("TargetName=iqn.2024-01.example:array"), end});
    send_pdu(bytes,
             join({opcode == 0x43 ? names : Buffer{}, ascii("RDMAExtensions=Yes"), end, ascii(burst), end}));
  }
}

Buffer IserSession::header(std::uint8_t opcode, unsigned flags, std::uint32_t tag) {
  Buffer bytes = join({Buffer{opcode}, be(1, flags), Buffer(14), be(4, tag), Buffer(28)});
  if ((opcode & 0x20U) != 0) {
    put(bytes, 24, join({be(4, statuses_++), be(4, commands_), be(4, commands_ + 127)}));
  } else {
    put(bytes, 24, join({be(4, opcode == 0x05 ? 0 : commands_), be(4, statuses_)}));
  }
  return bytes;
}

void IserSession::send_pdu(Buffer header, View data, View ahs, Buffer prefix) {
  if (prefix.empty()) prefix = join({Buffer{0x10}, Buffer(options_.short_header ? 11 : 27)});
  put(header, 4, join({be(1, ahs.size() / 4), be(3, data.size())}));
  link_->send((header[0] & 0x20U) != 0 ? From::target : From::initiator, join({prefix, header, ahs, data}));
}

std::size_t IserSession::unsolicited(const Task& task) const {
  return std::min(task.exchange.data_out.size(), std::max(options_.immediate, options_.first_burst));
}

RemoteBuffer IserSession::buffer_of(const Task& task, bool is_out) const {
  const std::uint32_t key = options_.one_key ? 0x400 : 0x400 + 2 * task.command_sequence + (is_out ? 1 : 0);
  return {key, options_.address - (is_out && !options_.address_of_first_byte ? unsolicited(task) : 0)};
}

Buffer IserSession::advertisement(const Task& task) const {
  const bool has_out = task.exchange.announced_write() > unsolicited(task);
  const bool has_in = task.exchange.announced_read() != 0;
  Buffer prefix = be(4, (0x10U | (has_out ? 8U : 0U) | (has_in ? 4U : 0U)) << 24U);
  for (const bool is_out : {true, false}) {
    const bool is_valid = is_out ? has_out : has_in;
    append(prefix, be(4, is_valid ? buffer_of(task, is_out).key : 0));
    if (!options_.short_header) append(prefix, be(8, is_valid ? options_.address : 0));
  }
  return prefix;
}

void IserSession::send_command(Task& task) {
  const Exchange& exchange = task.exchange;
  const View data = exchange.data_out;
  task.command_sequence = commands_;
  task.sent_out = unsolicited(task);
  const std::size_t carried = std::min(options_.immediate, data.size());
  const std::size_t out = exchange.announced_write();
  const std::size_t in = exchange.announced_read();
  Buffer command = header(
      0x01, 1U | (carried == task.sent_out ? 0x80U : 0U) | (in != 0 ? 0x40U : 0U) | (out != 0 ? 0x20U : 0U),
      task.tag);
  ++commands_;
  put(command, 8, exchange.lun_bytes());
  put_be(command, 20, 4, out != 0 ? out : in);
  put(command, 32, slice(exchange.cdb, 0, 16));
  Buffer ahs = exchange.cdb.size() == 32 ? join({be(4, 0x00110100), slice(exchange.cdb, 16)}) : Buffer{};
  if (exchange.bidirectional()) append(ahs, join({be(4, 0x00050200), be(4, in)}));
  send_pdu(command, data.first(carried), ahs, advertisement(task));
  if (carried == task.sent_out) return;

  for_each_piece(data.subspan(carried, task.sent_out - carried), 2048,
                 [&](View piece, std::size_t offset, bool is_last) {
                   Buffer bytes = header(0x05, is_last ? 0x80 : 0, task.tag);
                   put_be(bytes, 20, 4, 0xFFFFFFFF);
                   put(bytes, 36, join({be(4, offset / 2048), be(4, carried + offset)}));
                   send_pdu(bytes, piece);
                 });
}

void IserSession::solicit(Task& task, std::size_t offset, std::size_t size) {
  link_->read(buffer_of(task, true).after(offset), View(task.exchange.data_out).subspan(offset, size));
}

void IserSession::deliver(Task& task, std::size_t offset, std::size_t size) {
  link_->write(buffer_of(task, false).after(offset), View(task.exchange.data_in).subspan(offset, size));
}

void IserSession::respond(Task& task) {
  const std::size_t in_residual = task.exchange.bidirectional() ? task.read_residual() : 0;
  Buffer bytes =
      header(0x21, 0x80U | (task.residual() != 0 ? 2U : 0U) | (in_residual != 0 ? 8U : 0U), task.tag);
  const auto& [code, sense] = task.exchange.status;
  bytes[3] = code;
  put(bytes, 40, join({be(4, in_residual), be(4, task.residual())}));
  send_pdu(bytes, sense.empty() ? Buffer{} : join({be(2, sense.size()), sense}));
  task.ended = true;
}

void IserSession::manage(std::uint8_t function, const Task& task) {
  const std::uint32_t tag = fresh_tag();
  Buffer request = header(0x42, 0x80U | function, tag);
  put(request, 8, task.exchange.lun_bytes());
  put_be(request, 20, 4, function == 1 ? task.tag : 0xFFFFFFFF);
  send_pdu(request);
  send_pdu(header(0x22, 0x80, tag));
}

}  // namespace t10pi::test
