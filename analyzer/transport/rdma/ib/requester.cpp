#include "transport/rdma/ib/requester.h"

#include <algorithm>
#include <bit>

namespace t10pi::transport::rdma::ib {
namespace {

constexpr std::size_t most_reads = 512;  // An adapter can have 255 outstanding.
constexpr std::size_t most_holes_in_a_read = 64;

}  // namespace

void PathMtu::set(std::uint32_t bytes) {
  if (bytes < 256) return;
  least_ = bytes;
  is_known_ = true;
}

void PathMtu::learn(const Packet& packet) {
  if (!packet.header.is_last) {
    set(packet.payload.size);
  } else if (!is_known_) {
    least_ = std::max(least_, std::bit_ceil(packet.payload.size));
  }
}

void Requester::start(std::uint32_t psn, bool from_the_beginning) {
  first_ = next_ = (Index{1} << 32U) + psn;
  if (from_the_beginning) return;
  add_read({{next_ - retransmission_window, next_}});
  connection_.on_late_start(side_);
}

Segment Requester::numbered(const Segment& segment, Index index, Range taken) {
  if (segment.raw == nullptr) return segment;
  raw_ = *segment.raw;
  raw_.numbering->counter = 2 * connection_.id() + side_;
  raw_.numbering->origin = static_cast<std::uint32_t>(first_);
  raw_.numbering->index = index;
  raw_.numbering->taken = taken;
  Segment copy = segment;
  copy.raw = &raw_;
  return copy;
}

// It is made to acknowledge the PSN before the first, so it needs no request to go with it.
void Requester::keep_acknowledgement(const Segment& acknowledgement) {
  numbered(acknowledgement, 0, {});
  --raw_.numbering->origin;
  connection_.on_login_wire(raw_);
}

void Requester::take(const Packet& packet) {
  const Header& header = packet.header;
  if (header.is_first) {
    operation_start_ = next_;
    write_ = {};
    is_sending_ = false;
  }
  if (header.operation == Operation::read_request) return take_read_request(packet);
  if (header.operation == Operation::write) take_write(packet);
  if (header.operation == Operation::send) {
    connection_.on_send(side_, numbered(packet.payload, next_, {operation_start_, next_ + 1}),
                        header.is_first, header.is_last);
    is_sending_ = !header.is_last;
  }
  ++next_;
}

void Requester::take_write(const Packet& packet) {
  const Header& header = packet.header;
  const Segment& payload = packet.payload;
  if (header.is_first) {
    write_ = {connection_.on_access(side_, Direction::read, header.target, payload), header.target.length, 0,
              true};
  }
  if (!write_.is_open || payload.size > write_.length - write_.offset) {
    write_ = {};
    return connection_.on_stray_segment(payload);
  }
  // The division is left to those who cut a command out.
  const Index end = payload.raw == nullptr ? 0 : operation_start_ + mtu_.packets_of(write_.length);
  connection_.on_data(write_.access, write_.offset,
                      numbered(payload, next_, {operation_start_, header.is_last ? next_ + 1 : end}));
  write_.offset += payload.size;
  if (header.is_last) write_ = {};
}

void Requester::take_read_request(const Packet& packet) {
  const Buffer& target = packet.header.target;
  const Range indexes{next_, next_ + mtu_.packets_of(target.length)};
  Access access = connection_.on_access(side_, Direction::write, target, packet.payload);
  connection_.on_read_request(access, numbered(packet.payload, next_, indexes));
  add_read({indexes, std::move(access), target.length});
  next_ = responses_due_ = indexes.end;
}

void Requester::add_read(Read read) {
  if (reads_.size() == most_reads) reads_.erase(reads_.begin());
  reads_.push_back(std::move(read));
}

bool Requester::skip_to(Index index) {
  const std::uint64_t length = (index - next_) * mtu_.bytes();
  std::uint64_t known = 0;  // Bytes that are the open operation's.
  if (write_.is_open) {
    known = std::min(length, write_.length - write_.offset);
    Connection::on_gap(write_.access, {write_.offset, write_.offset + known});
    write_.offset += known;
  } else if (is_sending_) {
    known = connection_.on_send_gap(side_, length);
  }
  const Range unknown{next_ + (known == 0 ? 0 : mtu_.packets_of(known)), index};
  next_ = index;
  if (unknown.empty()) return false;

  write_ = {};
  is_sending_ = false;
  if (!reads_.empty() && !reads_.back().access && reads_.back().indexes.end == unknown.begin) {
    reads_.back().indexes.end = unknown.end;
  } else {
    add_read({unknown});
  }
  return true;
}

// A READ that resumes is a new request with old PSNs, so its responses find their place by the first one.
void Requester::take_response(const Packet& packet) {
  const Index index = index_of(packet.header.psn);
  const auto read =
      std::ranges::upper_bound(reads_, index, {}, [](const Read& each) { return each.indexes.end; });
  bool is_new = read != reads_.end() && read->indexes.contains(index);
  if (is_new) {
    const Range position{index - read->indexes.begin, index - read->indexes.begin + 1};
    if (packet.payload.damage) {
      is_new = !read->answered.missing(position).empty();
    } else if (read->answered.islands() < most_holes_in_a_read) {
      is_new = false;
      read->answered.add(position, [&](Range /*fresh*/) { is_new = true; });
    }
  }
  if (!is_new) {
    if (packet.payload.damage) connection_.warn(packet.payload.fault());
    return;
  }
  responses_seen_ = std::max(responses_seen_, index + 1);
  place_response(*read, index, packet);
  if (read->answered.prefix_end() == read->indexes.size()) reads_.erase(read);
}

void Requester::place_response(const Read& read, Index index, const Packet& packet) {
  const std::uint64_t offset = (index - read.indexes.begin) * mtu_.bytes();
  const bool fits = offset < read.length &&
                    packet.payload.size == std::min<std::uint64_t>(read.length - offset, mtu_.bytes());
  if (read.access && fits && (offset == 0 || mtu_.is_known())) {
    connection_.on_data(*read.access, offset, numbered(packet.payload, index, read.indexes));
  } else {
    connection_.on_stray_segment(packet.payload);
  }
}

}  // namespace t10pi::transport::rdma::ib
