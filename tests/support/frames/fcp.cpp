#include "support/frames/fcp.h"

#include <algorithm>

#include "support/frames/headers.h"

namespace t10pi::test {
namespace {

constexpr std::uint8_t fcp_data = 0x01;
constexpr std::uint8_t fcp_xfer_rdy = 0x05;
constexpr std::uint8_t fcp_cmnd = 0x06;
constexpr std::uint8_t fcp_rsp = 0x07;

constexpr std::uint32_t responder = 1U << 23U;
constexpr std::uint32_t first_sequence = 1U << 21U;
constexpr std::uint32_t last_sequence = 1U << 20U;
constexpr std::uint32_t end_of_sequence = 1U << 19U;
constexpr std::uint32_t initiative = 1U << 16U;
constexpr std::uint32_t relative_offset = 1U << 3U;
constexpr std::uint32_t opening = first_sequence | end_of_sequence | initiative;
constexpr std::uint32_t closing = last_sequence | end_of_sequence | initiative;

From other(From from) { return from == From::initiator ? From::target : From::initiator; }

std::size_t optional_headers_size(unsigned df_ctl) {
  const unsigned device = df_ctl & 3U;
  return ((df_ctl & 0x20U) != 0 ? 16U : 0U) + ((df_ctl & 0x10U) != 0 ? 32U : 0U) +
         (device != 0 ? 8U << device : 0U);
}

Buffer port_login(std::uint8_t code, std::uint32_t port) {
  Buffer payload(116);
  payload[0] = code;
  put_be(payload, 4, 8, 0x2020000A80000800);
  put_be(payload, 20, 8, 0x2000000000000000U + port);
  put_be(payload, 28, 8, 0x1000000000000000U + port);
  return payload;
}

Buffer process_login(std::uint8_t code, unsigned service) {
  return join({Buffer{code, 16, 0, 20, 0x08, 0, 0x21, 0}, Buffer(8), be(4, service)});
}

// One byte twice, then its complement twice.
Buffer fcip_delimiter(std::uint8_t code) { return be(4, (code * 0x01010101U) ^ 0xFFFFU); }

}  // namespace

FcpSession::FcpSession(Wire& wire, FcpOptions options) : wire_(&wire), options_(std::move(options)) {
  if (options_.carrier == Transport::fcip) tunnel_.emplace(wire, options_.tcp, 3225);
  if (options_.login) log_in();
}

std::uint32_t FcpSession::port(From from) const {
  return from == From::initiator ? options_.initiator_id : options_.target_id;
}

void FcpSession::send_frame(const FcFrame& frame, View payload) {
  if (frame.count == 0) ++sequence_id_;
  const std::size_t fill = padding(payload.size());
  Buffer header(24);
  header[0] = frame.r_ctl;
  put_be(header, 1, 3, port(other(frame.from)));
  put_be(header, 5, 3, port(frame.from));
  header[8] = frame.type;
  put_be(header, 9, 3, frame.f_ctl | (frame.from == From::target ? responder : 0) | fill);
  header[12] = sequence_id_;
  header[13] = options_.optional_headers;
  put_be(header, 14, 2, frame.count);
  put_be(header, 16, 2, frame.ox_id);
  put_be(header, 18, 2, frame.rx_id);
  put_be(header, 20, 4, frame.parameter);
  append(header, Buffer(optional_headers_size(options_.optional_headers), 0x5A));
  if (options_.fabric) header = join({Buffer{0x50, 0}, be(2, *options_.fabric * 2UL), Buffer(4), header});

  Buffer bytes = join({header, payload, Buffer(fill)});
  append(bytes, le32(wire_->crcs.frame(bytes)));
  if (frame.r_ctl == fcp_data) apply_damage(bytes, header.size());
  carry(frame, bytes);
}

void FcpSession::carry(const FcFrame& frame, const Buffer& bytes) {
  const std::uint8_t sof = frame.count == 0 ? 0x2E : 0x36;
  std::uint8_t eof = (frame.f_ctl & end_of_sequence) != 0 ? 0x42 : 0x41;
  std::uint32_t ordered_set = eof == 0x42 ? 0xBC957575 : 0xBC95D5D5;
  if (std::exchange(next_frame_aborted_, false)) {
    eof = 0x50;
    ordered_set = 0xBC95F5F5;
  }
  const Buffer ethernet = ethernet_header({port(frame.from), port(other(frame.from))}, ether_fcoe);
  switch (options_.carrier) {
    case Transport::fcoe_pre_t11:
      return wire_->emit(link::ethernet,
                         join({ethernet, be(2, bytes.size() / 4 << 4U | (sof & 0x0FU)), bytes, Buffer{eof}}));
    case Transport::fc2: return wire_->emit(link::fc2, slice(bytes, 0, bytes.size() - 4));
    case Transport::fc2_with_delimiters:
      return wire_->emit(link::fc2_with_delimiters, join({be(4, frame.count == 0 ? 0xBCB55656 : 0xBCB53636),
                                                          bytes, be(4, ordered_set)}));
    case Transport::fcip: {
      const std::size_t words = (bytes.size() + 36) / 4;
      return tcp().send(frame.from,
                        join({be(8, 0x0101FEFE0101FEFE), be(4, 0x0000FFFF), be(2, words), be(2, ~words),
                              Buffer(12), fcip_delimiter(sof), bytes, fcip_delimiter(eof)}));
    }
    default:
      wire_->emit(link::ethernet, join({ethernet, Buffer(13), Buffer{sof}, bytes, Buffer{eof, 0, 0, 0}}));
  }
}

void FcpSession::link_service(std::uint8_t r_ctl, std::uint8_t type, View request, View reply) {
  const std::uint32_t ox_id = fresh_tag();
  send_frame({From::initiator, r_ctl, type, opening, ox_id}, request);
  send_frame({From::target, static_cast<std::uint8_t>(r_ctl + 1), type, closing, ox_id, 0x7000}, reply);
}

void FcpSession::log_in() {
  link_service(0x22, 0x01, port_login(0x03, options_.initiator_id), port_login(0x02, options_.target_id));
  const unsigned no_xfer_rdy = options_.first_burst != 0 ? 0x03 : 0x02;
  link_service(0x22, 0x01, process_login(0x20, 0x20U | no_xfer_rdy),
               process_login(0x02, 0x10U | no_xfer_rdy));
}

void FcpSession::send_command(Task& task) {
  const Exchange& exchange = task.exchange;
  const bool writes = exchange.announced_write() != 0;
  Buffer cdb = exchange.cdb;
  cdb.resize(std::max<std::size_t>(16, cdb.size() + padding(cdb.size())));
  const std::size_t flags =
      (cdb.size() - 16) / 4 << 2U | (exchange.announced_read() != 0 ? 2U : 0U) | (writes ? 1U : 0U);
  Buffer payload = join({exchange.lun_bytes(), be(4, flags), cdb,
                         be(4, writes ? exchange.announced_write() : exchange.announced_read())});
  if (exchange.bidirectional()) append(payload, be(4, exchange.announced_read()));
  send_frame({.r_ctl = fcp_cmnd, .f_ctl = opening, .ox_id = task.tag}, payload);

  task.sent_out = std::min(options_.first_burst, exchange.data_out.size());
  send_data(task, From::initiator, 0, task.sent_out);
  task.responder_tag = exchanges_++ % 0x7000;
}

void FcpSession::send_data(const Task& task, From from, std::size_t offset, std::size_t size) {
  const View data = from == From::initiator ? task.exchange.data_out : task.exchange.data_in;
  std::uint32_t count = 0;
  for (const std::size_t end = offset + size; offset < end;) {
    const std::size_t part = std::min(options_.frame_sizes(), end - offset);
    const bool ends_sequence = offset + part == end || padding(part) != 0;
    const std::uint32_t f_ctl = (options_.relative_offsets ? relative_offset : 0) |
                                (ends_sequence ? end_of_sequence : 0) |
                                (offset + part == end && from == From::initiator ? initiative : 0);
    send_frame({from, fcp_data, 0x08, f_ctl, task.tag, task.responder_tag, count,
                options_.relative_offsets ? offset : 0},
               data.subspan(offset, part));
    count = ends_sequence ? 0 : count + 1;
    offset += part;
  }
}

void FcpSession::solicit(Task& task, std::size_t offset, std::size_t size) {
  for (const std::size_t end = offset + size; offset < end; offset += options_.max_burst) {
    const std::size_t burst = std::min(options_.max_burst, end - offset);
    send_frame({From::target, fcp_xfer_rdy, 0x08, end_of_sequence | initiative, task.tag, task.responder_tag},
               join({be(4, offset), be(4, burst), Buffer(4)}));
    send_data(task, From::initiator, offset, burst);
  }
}

void FcpSession::deliver(Task& task, std::size_t offset, std::size_t size) {
  send_data(task, From::target, offset, size);
}

void FcpSession::respond(Task& task) {
  const Status& status = task.exchange.status;
  const bool bidirectional = task.exchange.bidirectional();
  const unsigned flags = (status.sense.empty() ? 0U : 0x02U) | (task.residual() != 0 ? 0x08U : 0U) |
                         (bidirectional ? 0x80U : 0U) |
                         (bidirectional && task.read_residual() != 0 ? 0x40U : 0U);
  Buffer payload = join({Buffer(10), be(1, flags), Buffer{status.code}, be(4, task.residual()),
                         be(4, status.sense.size()), Buffer(4), status.sense});
  if (bidirectional) append(payload, be(4, task.read_residual()));
  send_frame({From::target, fcp_rsp, 0x08, closing, task.tag, task.responder_tag}, payload);
  task.ended = true;
}

void FcpSession::abort(Task& task) {
  send_frame({From::initiator, 0x81, 0x00, end_of_sequence | initiative, task.tag, task.responder_tag}, {});
  send_frame({From::target, 0x84, 0x00, closing, task.tag, task.responder_tag},
             join({Buffer(4), be(2, task.tag), be(2, task.responder_tag), be(4, 0xFFFF)}));
  task.ended = true;
}

void FcpSession::manage(std::uint8_t flags, std::uint64_t lun) {
  link_service(fcp_cmnd, 0x08, join({Exchange{.lun = lun}.lun_bytes(), Buffer{0, 0, flags, 0}, Buffer(20)}),
               join({Buffer(10), Buffer{0x01, 0}, Buffer(8), be(4, 8), Buffer(8)}));
}

void FcpSession::request_retransmission(const Task& task, std::size_t offset) {
  const std::uint8_t wanted = task.exchange.data_out.empty() ? fcp_data : fcp_xfer_rdy;
  link_service(0x32, 0x08,
               join({be(4, 0x14000000), be(2, task.tag), be(2, task.responder_tag), be(4, offset),
                     Buffer{wanted, 0, 0, 0}}),
               be(4, 0x02000000));
}

}  // namespace t10pi::test
