#include "transport/iscsi/parser.h"

#include <algorithm>
#include <utility>

#include "base/crc32.h"

namespace t10pi::transport::iscsi {
namespace {

Chunk take(Chunk& chunk, std::size_t most) {
  const Chunk part = chunk.first(std::min(most, chunk.size()));
  chunk = chunk.after(part.size());
  return part;
}

}  // namespace

void PduParser::restart() {
  state_ = State::header;
  head_filled_ = 0;
  head_size_ = header_size;
  digest_filled_ = 0;
  reread_ = {};
  may_follow_bad_digest_ = false;
}

void PduParser::feed(Chunk& chunk) {
  while (!chunk.empty() && state_ != State::lost) step(reread_.empty() ? chunk : reread_);
}

void PduParser::step(Chunk& chunk) {
  switch (state_) {
    case State::header: read_header(chunk); break;
    case State::data: read_data(chunk); break;
    case State::data_digest: read_data_digest(chunk); break;
    case State::maybe_header_digest:
    case State::maybe_data_digest: probe_digest(chunk); break;
    case State::lost: break;
  }
}

void PduParser::read_header(Chunk& chunk) {
  const Chunk part = take(chunk, head_size_ - head_filled_);
  if (head_filled_ == 0) head_place_ = part.size() == header_size ? part.place() : Place{part.seen.frame};
  std::memcpy(&head_[head_filled_], part.bytes.data(), part.size());
  head_filled_ += part.size();
  if (head_filled_ == header_size) {
    const bool starts_too_early = std::exchange(may_follow_bad_digest_, false) && !header().is_convincing() &&
                                  may_begin_header(head_[digest_size], head_[digest_size + 1]);
    if (!header().is_possible() || starts_too_early) {
      state_ = State::lost;
      return;
    }
    head_size_ += header().ahs_length() + (digest_in_use(digests_.header) == true ? digest_size : 0);
    if (head_.size() < head_size_) head_.resize(head_size_);
  }
  if (head_filled_ == head_size_) begin_pdu(part.seen);
}

void PduParser::begin_pdu(Moment seen) {
  const Bytes covered = Bytes(head_).first(header_size + header().ahs_length());
  const bool has_digest = head_size_ > covered.size();
  const bool may_have_digest = !has_digest && digest_in_use(digests_.header) != false;
  if (has_digest || may_have_digest) crc_ = crc32c(0, covered);
  const Digest digest = has_digest ? Digest{le32(head_, covered.size()), crc_} : Digest{};
  const bool damaged = digest.carried != digest.computed;
  if (damaged && !header().is_convincing()) {
    state_ = State::lost;
    return;
  }
  const std::size_t whole_size = std::exchange(head_size_, header_size);
  head_filled_ = 0;
  listener_.on_pdu(side_, {header(), covered.subspan(header_size), seen, head_place_, damaged, digest,
                           digests_.data != false});
  pass_wire({Bytes(head_).first(whole_size), seen});

  if (!may_have_digest) {
    begin_data(seen);
  } else if (header().data_length() == 0) {
    end_pdu(seen, State::maybe_header_digest);
  } else {
    state_ = State::maybe_header_digest;
  }
}

void PduParser::begin_data(Moment seen) {
  data_at_ = 0;
  data_whole_ = true;
  crc_ = 0;
  state_ = State::data;
  if (header().data_length() == 0) end_pdu(seen, State::header);
}

void PduParser::read_data(Chunk& chunk) {
  const std::uint32_t length = header().data_length();
  const Chunk part = take(chunk, header().padded_data_length() - data_at_);
  if (digests_.data != false) crc_ = crc32c(crc_, part.bytes);
  pass_wire(part);
  if (data_at_ < length) {
    listener_.on_pdu_data(side_, data_at_, part.first(std::min<std::size_t>(part.size(), length - data_at_)));
  }
  data_at_ += static_cast<std::uint32_t>(part.size());
  if (data_at_ == header().padded_data_length()) end_data(part.seen);
}

void PduParser::end_data(Moment seen) {
  const std::optional<bool> has_digest = digest_in_use(digests_.data);
  if (has_digest == true) {
    state_ = State::data_digest;
  } else if (has_digest == false) {
    end_pdu(seen, State::header);
  } else {
    // With a hole in the data, a digest cannot be told from a header; then framing may be lost, and regained.
    end_pdu(seen, data_whole_ ? State::maybe_data_digest : State::header);
  }
}

void PduParser::read_data_digest(Chunk& chunk) {
  const Chunk part = take(chunk, digest_size - digest_filled_);
  pass_wire(part);
  std::memcpy(&digest_[digest_filled_], part.bytes.data(), part.size());
  digest_filled_ += part.size();
  if (digest_filled_ != digest_size) return;
  if (data_whole_) listener_.on_data_digest(side_, {le32(digest_, 0), crc_}, part.seen);
  end_pdu(part.seen, State::header);
}

void PduParser::probe_digest(Chunk& chunk) {
  if (digest_filled_ == 0) digest_origin_ = {{}, chunk.seen, chunk.frame_offset};
  const auto wanted = static_cast<std::uint8_t>(crc_ >> (8 * digest_filled_));
  const bool matches = chunk.bytes[0] == wanted;
  if (matches) {
    digest_[digest_filled_++] = take(chunk, 1).bytes[0];
    if (digest_filled_ < digest_size) return;
    pass_wire({digest_, chunk.seen});
  } else {
    reread_bytes_ = digest_;
    reread_ = {Bytes(reread_bytes_).first(digest_filled_), digest_origin_.seen, digest_origin_.frame_offset};
  }
  digest_filled_ = 0;
  const bool after_header = state_ == State::maybe_header_digest;
  std::optional<bool>& in_use = after_header ? digests_.header : digests_.data;
  may_follow_bad_digest_ = !matches;
  if (!in_use) in_use = matches;
  state_ = State::header;
  if (after_header && header().data_length() != 0) begin_data(chunk.seen);
}

void PduParser::end_pdu(Moment seen, State next) {
  state_ = next;
  digest_filled_ = 0;
  listener_.on_pdu_end(side_, seen);
}

bool PduParser::skip(const net::Gap& gap) {
  std::uint64_t left = gap.length;
  if (state_ == State::maybe_header_digest && header().data_length() != 0) {
    // The data is lost from its start, and where it ends is not known either.
    listener_.on_pdu_gap(side_, 0, header().data_length(), gap.snapped);
    end_pdu(gap.noticed, State::lost);
  }
  if (state_ == State::data) {
    const auto count =
        static_cast<std::uint32_t>(std::min<std::uint64_t>(left, header().padded_data_length() - data_at_));
    const std::uint32_t length = header().data_length();
    if (data_at_ < length)
      listener_.on_pdu_gap(side_, data_at_, std::min(count, length - data_at_), gap.snapped);
    pass_wire({{}, gap.noticed}, count);
    data_whole_ = false;
    data_at_ += count;
    left -= count;
    if (data_at_ == header().padded_data_length()) end_data(gap.noticed);
  }
  if (state_ == State::data_digest && left != 0) {
    const std::uint64_t count = std::min(left, digest_size - digest_filled_);
    pass_wire({{}, gap.noticed}, count);
    data_whole_ = false;
    digest_filled_ += count;
    left -= count;
    if (digest_filled_ == digest_size) end_pdu(gap.noticed, State::header);
  }
  return left == 0;
}

void PduParser::pass_wire(const Chunk& chunk, std::uint64_t lost) {
  if (wants_wire_) listener_.on_pdu_wire(side_, chunk, lost);
}

}  // namespace t10pi::transport::iscsi
