#include "transport/nvmeof/pdu_parser.h"

#include <algorithm>

#include "base/crc32.h"

namespace t10pi::transport::nvmeof {

void PduParser::restart(bool from_host) {
  from_host_ = from_host;
  in_body_ = false;
  at_ = 0;
}

bool PduParser::feed(Chunk& chunk) {
  while (!chunk.empty()) {
    if (in_body_) {
      read_body(chunk);
    } else if (!read_header(chunk)) {
      return false;
    }
  }
  return true;
}

bool PduParser::read_header(Chunk& chunk) {
  const std::uint64_t wanted = at_ < Pdu::common_size ? Pdu::common_size : pdu().header_size();
  const std::size_t count = std::min<std::size_t>(chunk.size(), wanted - at_);
  if (at_ == 0) head_place_ = chunk.place();
  std::memcpy(&head_[at_], chunk.bytes.data(), count);
  chunk = chunk.after(count);
  at_ += count;
  if (at_ < wanted) return true;
  return at_ == Pdu::common_size ? pdu().is_possible() && pdu().from_host() == from_host_
                                 : begin_pdu(chunk.seen);
}

bool PduParser::begin_pdu(Moment seen) {
  const Pdu header = pdu();
  const bool damaged = header.has_wrong_digest();
  if ((damaged || header.is_data()) && !header.is_convincing()) return false;
  in_body_ = true;
  data_ = {header.data_begin(), header.data_end()};
  size_ = header.size();
  can_check_digest_ = header.has_data_digest();
  crc_ = 0;
  head_place_.length = head_place_.length >= at_ ? header.header_size() : 0;
  sink_.on_pdu(side_, {header, seen, head_place_, damaged});
  if (wants_wire_) sink_.on_pdu_wire(side_, {Bytes(head_).first(at_), seen}, 0);
  advance(0, seen);
  return true;
}

// Reads the padding, the data or the digest.
void PduParser::read_body(Chunk& chunk) {
  std::uint64_t part_end = at_ < data_.end ? data_.end : size_;
  if (at_ < data_.begin) part_end = data_.begin;
  const Chunk part = chunk.first(std::min<std::size_t>(chunk.size(), part_end - at_));
  chunk = chunk.after(part.size());
  if (wants_wire_) sink_.on_pdu_wire(side_, part, 0);
  if (data_.contains(at_)) {
    if (can_check_digest_) crc_ = crc32c(crc_, part.bytes);
    sink_.on_pdu_data(side_, static_cast<std::uint32_t>(at_ - data_.begin), part);
  } else if (at_ >= data_.end) {
    std::ranges::copy(part.bytes, &digest_[at_ - data_.end]);
  }
  advance(part.size(), part.seen);
}

bool PduParser::skip(const net::Gap& gap) {
  if (!in_body_) return gap.length == 0;
  const std::uint64_t count = std::min(gap.length, size_ - at_);
  const Range lost = data_.overlap({at_, at_ + count});
  if (!lost.empty()) sink_.on_pdu_gap(side_, {lost.begin - data_.begin, lost.end - data_.begin}, gap.snapped);
  if (wants_wire_) sink_.on_pdu_wire(side_, {{}, gap.noticed}, count);
  can_check_digest_ = false;
  advance(count, gap.noticed);
  return count == gap.length;
}

void PduParser::advance(std::uint64_t count, Moment seen) {
  at_ += count;
  if (at_ < size_) return;
  in_body_ = false;
  at_ = 0;
  sink_.on_pdu_end(side_, pdu(), seen, can_check_digest_ && le32(digest_, 0) != crc_);
}

}  // namespace t10pi::transport::nvmeof
