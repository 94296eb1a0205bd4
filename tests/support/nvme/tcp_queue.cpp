#include "support/nvme/tcp_queue.h"

#include <algorithm>
#include <utility>

namespace t10pi::test {
namespace {

Buffer data_fields(std::uint16_t id, std::size_t offset, std::size_t length) {
  return join({little_endian(4, id), little_endian(4, offset), little_endian(4, length), Buffer(4)});
}

NvmeTcpOptions for_queue(NvmeTcpOptions options, std::uint16_t queue) {
  options.queue = queue;
  options.tcp.initiator_port = static_cast<std::uint16_t>(options.tcp.initiator_port + queue);
  return options;
}

}  // namespace

NvmeTcpQueue::NvmeTcpQueue(Wire& wire, NvmeTcpOptions options)
    : wire_(&wire), options_(std::move(options)), tcp_(wire, options_.tcp, 4420) {
  if (!options_.connect) return;
  Buffer fields(120);
  fields[2] = static_cast<std::uint8_t>(options_.alignment / 4 - 1);
  fields[3] = static_cast<std::uint8_t>((options_.header_digest ? 1 : 0) + (options_.data_digest ? 2 : 0));
  send(0x00, 0, fields);
  put(fields, 4, little_endian(4, 1U << 20U));
  send(0x01, 0, fields);
  run(nvme_connect(options_.queue, options_.controller, options_.subsystem, options_.host), 0);
}

void NvmeTcpQueue::run(const NvmeCommand& command, std::uint16_t id) {
  submit(command, id);
  transfer(command, id);
  complete(command, id);
}

void NvmeTcpQueue::submit(const NvmeCommand& command, std::uint16_t id) {
  const bool in_capsule = !command.out.empty() && command.out.size() <= options_.in_capsule;
  Buffer entry = command.entry;
  put(entry, 2, little_endian(2, id));
  put(entry, 32, little_endian(4, command.length));
  entry[39] = in_capsule ? 0x01 : 0x5A;
  send(0x04, 0, entry, in_capsule ? command.out : View());
}

void NvmeTcpQueue::transfer(const NvmeCommand& command, std::uint16_t id) {
  const bool is_solicited = command.out.size() > options_.in_capsule;
  if (is_solicited) send(0x09, 0, data_fields(id, 0, command.out.size()));
  const View data = is_solicited ? command.out : command.in;
  for (std::size_t at = 0; at < data.size();) {
    const std::size_t size = std::min(options_.pdu_sizes(), data.size() - at);
    const std::uint8_t last_flags = ends_with_data(command) ? 0x0C : 0x04;
    send_data(is_solicited ? From::initiator : From::target, id, at, data.subspan(at, size),
              at + size == data.size() ? last_flags : 0);
    at += size;
  }
}

void NvmeTcpQueue::complete(const NvmeCommand& command, std::uint16_t id) {
  if (ends_with_data(command)) return;
  send(0x05, 0,
       join({little_endian(8, command.result), Buffer(2), little_endian(2, options_.queue),
             little_endian(2, id), little_endian(2, std::uint64_t{command.status} << 1U)}));
}

bool NvmeTcpQueue::ends_with_data(const NvmeCommand& command) const {
  return options_.success_flag && command.status == 0 && !command.in.empty();
}

void NvmeTcpQueue::send_data(From from, std::uint16_t id, std::size_t offset, View data, std::uint8_t flags) {
  send(from == From::initiator ? 0x06 : 0x07, flags, data_fields(id, offset, data.size()), data);
}

void NvmeTcpQueue::terminate(From from) {
  send(from == From::initiator ? 0x02 : 0x03, 0, join({little_endian(2, 1), Buffer(14)}));
}

void NvmeTcpQueue::send(std::uint8_t type, std::uint8_t flags, View fields, View data) {
  const bool has_header_digest = type >= 0x04 && options_.header_digest;
  const bool has_data_digest = !data.empty() && options_.data_digest;
  const std::size_t header_size = 8 + fields.size() + (has_header_digest ? 4 : 0);
  const std::size_t data_at =
      data.empty() ? header_size
                   : (header_size + options_.alignment - 1) / options_.alignment * options_.alignment;
  Buffer pdu = join({Buffer(4), little_endian(4, data_at + data.size() + (has_data_digest ? 4 : 0)), fields});
  pdu[0] = type;
  pdu[1] = static_cast<std::uint8_t>(flags + (has_header_digest ? 1 : 0) + (has_data_digest ? 2 : 0));
  pdu[2] = static_cast<std::uint8_t>(pdu.size());
  pdu[3] = static_cast<std::uint8_t>(data.empty() ? 0 : data_at);
  const auto digest = [this](View covered, bool& damage) {
    return le32(wire_->crcs.digest(covered) + (std::exchange(damage, false) ? 1U : 0U));
  };
  if (has_header_digest) append(pdu, digest(pdu, damage_header_));
  pdu.resize(data_at);
  append(pdu, data);
  if (has_data_digest) append(pdu, digest(data, damage_data_));
  tcp_.send(type % 2 == 0 ? From::initiator : From::target, pdu);
}

NvmeTcpController::NvmeTcpController(Wire& wire, const NvmeTcpOptions& options)
    : admin(wire, for_queue(options, 0)), io(wire, for_queue(options, options.queue)) {}

void NvmeTcpController::identify(const NvmeFormat& format, std::uint32_t nsid) {
  admin.run(identify_namespace({format}).on_namespace(nsid));
  admin.run(identify_nvm_namespace({format}).on_namespace(nsid));
}

}  // namespace t10pi::test
