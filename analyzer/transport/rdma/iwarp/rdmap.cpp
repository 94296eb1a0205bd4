#include "transport/rdma/iwarp/rdmap.h"

#include <algorithm>

namespace t10pi::transport::rdma::iwarp {
namespace {

constexpr std::size_t most_read_requests = 1024;
constexpr std::uint32_t most_lost_sends = 65536;
constexpr std::uint32_t send_queue = 0;
constexpr std::uint32_t read_queue = 1;

}  // namespace

void Rdmap::on_fpdu(net::Side side, const Fpdu& fpdu) {
  const DdpHeader& header = fpdu.header;
  if (header.bytes.size() < header.size()) return on_loss(side);
  parts_.clear();
  for_each_part(fpdu.parts, {header.size(), fpdu.length},
                [this](const Part& part) { parts_.push_back(part); });
  Segment segment{parts_, fpdu.length - static_cast<std::uint32_t>(header.size()), fpdu.seen};
  if (fpdu.damaged) segment.damage = WarningKind::mpa_crc;
  const RawSegment raw = raw_segment(side, fpdu);
  if (!fpdu.whole.empty()) segment.raw = &raw;

  if (header.is_send()) return on_send(side, header, segment);
  switch (header.opcode()) {
    case Opcode::write:
      return connection_.on_data(
          connection_.on_access(side, Direction::read, header.target(segment.size), segment), 0, segment);
    case Opcode::read_request: return on_read_request(side, header, segment);
    case Opcode::read_response: return on_read_response(side, header, segment);
    default:
      if (segment.damage) connection_.warn(segment.fault());
  }
}

RawSegment Rdmap::raw_segment(net::Side side, const Fpdu& fpdu) const {
  RawSegment raw{
      {.flow = &connection_.flow(side), .seen = fpdu.seen, .bytes = fpdu.whole, .lost = fpdu.lost}};
  if (fpdu.whole.empty() || fpdu.header.is_tagged()) return raw;
  const std::uint64_t number = fpdu.header.message_number();
  // Another bit than RoCE's counters have tells the two queues apart.
  const std::uint64_t queue = fpdu.header.is_send() ? 0 : std::uint64_t{1} << 63U;
  raw.numbering = {.framing = Framing::iwarp,
                   .at = length_field_size + DdpHeader::message_number_at,
                   .crc_at = fpdu.has_crc ? static_cast<std::uint32_t>(fpdu.whole.size()) - 4 : 0,
                   .counter = queue | (2 * connection_.id() + side),
                   .origin = 1,
                   .index = number,
                   .taken = {number, number + 1}};
  return raw;
}

void Rdmap::on_send(net::Side side, DdpHeader header, const Segment& segment) {
  Sender& sender = senders_[side];
  const bool is_first = header.message_offset() == 0;
  const bool continues =
      sender.message == header.message_number() && sender.message_end == header.message_offset();
  if (!is_first && !continues) {
    on_loss(side);
    return connection_.on_stray_segment(segment);
  }
  sender.message = header.message_number();
  sender.message_end = header.message_offset() + std::uint64_t{segment.size};
  connection_.on_send(side, segment, is_first, header.is_last());
}

void Rdmap::on_read_request(net::Side side, DdpHeader header, const Segment& segment) {
  std::vector<Read>& reads = senders_[side].reads;
  // One whose response was lost must not take that of the next with its sink.
  std::erase_if(reads, [&](const Read& read) {
    return read.saw_loss[1 - side] &&
           read.sink.contains({header.read_sink().key, header.read_sink().address, 1});
  });
  if (reads.size() == most_read_requests) reads.erase(reads.begin());
  reads.push_back(
      {header.read_sink(), connection_.on_access(side, Direction::write, header.read_source(), segment)});
  connection_.on_read_request(reads.back().access, segment);
}

// Responses come in the order of their requests.
void Rdmap::on_read_response(net::Side side, DdpHeader header, const Segment& segment) {
  std::vector<Read>& reads = senders_[1 - side].reads;
  const Buffer target = header.target(segment.size);
  const auto read = std::ranges::find_if(reads, [&](const Read& each) { return each.sink.contains(target); });
  if (read == reads.end()) return connection_.on_stray_segment(segment);
  connection_.on_data(read->access, target.address - read->sink.address, segment);
  reads.erase(reads.begin(), header.is_last() ? std::next(read) : read);
}

void Rdmap::on_loss(net::Side side) {
  // After a loss each way, a later request with the same sink may be the one that is being answered.
  for (Sender& sender : senders_) {
    for (Read& read : sender.reads) read.saw_loss[side] = true;
    std::erase_if(sender.reads, [](const Read& read) { return read.saw_loss[0] && read.saw_loss[1]; });
  }
  connection_.on_loss(side);
}

bool Rdmap::expects(net::Side side, DdpHeader header, std::size_t length) const {
  const Buffer target = header.target(length - header.size());
  switch (header.opcode()) {
    case Opcode::write: return target.length != 0 && connection_.advertised(target);
    case Opcode::read_response:
      return target.length != 0 && std::ranges::any_of(senders_[1 - side].reads, [&](const Read& read) {
               return read.sink.contains(target);
             });
    case Opcode::read_request:
      return length == read_request_size && header.is_last() && header.queue() == read_queue &&
             header.message_offset() == 0;
    default: break;
  }
  const std::optional<std::uint32_t> latest = senders_[side].message;
  return header.is_send() && header.queue() == send_queue && header.message_offset() == 0 && latest &&
         header.message_number() - *latest - 1 < most_lost_sends;
}

}  // namespace t10pi::transport::rdma::iwarp
