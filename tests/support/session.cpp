#include "support/session.h"

#include <algorithm>
#include <array>

#include "support/frames/fcp.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {

void Session::run(Exchange exchange) {
  Task task = start(std::move(exchange));
  finish(task);
}

Task Session::start(Exchange exchange) {
  const std::uint32_t tag = exchange.tag ? *exchange.tag : fresh_tag();
  Task task{std::move(exchange), tag};
  send_command(task);
  return task;
}

void Session::send_out(Task& task, std::size_t offset, std::size_t size) {
  if (size == 0) return;
  solicit(task, offset, size);
  task.sent_out = std::max(task.sent_out, offset + size);
}

void Session::send_in(Task& task, std::size_t offset, std::size_t size) {
  if (size == 0) return;
  deliver(task, offset, size);
  task.sent_in = std::max(task.sent_in, offset + size);
}

void Session::finish(Task& task) {
  send_out(task, task.sent_out, task.left_out());
  send_in(task, task.sent_in, task.left_in());
  if (!task.ended) respond(task);
}

void Session::apply_damage(Buffer& bytes, std::size_t data_offset) {
  if (damaged_byte_) bytes.at(data_offset + *damaged_byte_) ^= 0x10U;
  if (damaged_checksum_) bytes.back() ^= 0x10U;
  damaged_byte_.reset();
  damaged_checksum_ = false;
}

std::string_view name(Transport transport) {
  constexpr std::array names{"iSCSI", "FCoE", "pre-T11 FCoE", "FC-2", "FC-2 with delimiters", "FCIP"};
  return names.at(static_cast<std::size_t>(transport));
}

std::unique_ptr<Session> open_session(Wire& wire, Transport transport, std::uint32_t path, bool digests) {
  const TcpOptions tcp{.initiator_host = 1 + 2 * path, .target_host = 2 + 2 * path};
  if (transport == Transport::iscsi) {
    return std::make_unique<IscsiSession>(
        wire, IscsiOptions{.tcp = tcp, .header_digest = digests, .data_digest = digests, .isid = 1 + path});
  }
  return std::make_unique<FcpSession>(
      wire,
      FcpOptions{
          .carrier = transport, .initiator_id = 0x010100 + path, .target_id = 0x020200 + path, .tcp = tcp});
}

}  // namespace t10pi::test
