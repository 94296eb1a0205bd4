#include "transport/rdma/iwarp/mpa.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/crc32.h"
#include "transport/rdma/upper_protocol.h"

namespace t10pi::transport::rdma::iwarp {
namespace {

constexpr std::uint64_t word_size = 4;

// With its length, padding and CRC.
constexpr std::uint64_t fpdu_size(std::uint32_t length) {
  return ((length_field_size + length + 3U) & ~3U) + word_size;
}

// A quick test of a header's first two bytes, to skip most positions of a search.
bool may_begin_segment(std::uint8_t first, std::uint8_t second) {
  return (second & 0xF8U) == 0x40 && (first & 0x3FU) == 0x01;
}

}  // namespace

bool begins_start_frame(Bytes bytes) {
  const Bytes start = bytes.first(std::min(bytes.size(), request_key.size()));
  return std::ranges::equal(start, request_key.substr(0, start.size())) ||
         std::ranges::equal(start, reply_key.substr(0, start.size()));
}

void MpaStream::on_bytes(const Chunk& chunk) {
  now_ = chunk.seen;
  window_.append({chunk});
  drain();
  if (state_ != State::framed || !window_.is_over_budget() || position_ == window_.end()) return;
  shared_.warn_of_limit(now_,
                        fmt::format("More than {} MiB of RDMA traffic wait for the rest of their FPDUs; some "
                                    "are not read.",
                                    limits::out_of_order_bytes / limits::mebibyte));
  lose_framing(true);
  skip_to(window_.end());
  drain();
}

void MpaStream::on_gap(const net::Gap& gap) {
  now_ = gap.noticed;
  std::uint64_t left = gap.length;
  if (state_ == State::framed && has(position_, word_size)) {
    const std::uint64_t end = markers_.advance(position_, fpdu_size(length_at(position_)));
    const std::uint64_t within = std::min(left, end - std::min(end, window_.end()));
    window_.append({{{}, gap.noticed}, static_cast<std::uint32_t>(within), gap.snapped});
    left -= within;
    drain();
  }
  if (left == 0) return;
  lose_framing(true);
  skip_to(window_.end());
  position_ += left;
  window_.drop_before(position_);
}

void MpaStream::on_end() {
  if (state_ == State::framed && has(position_, word_size)) {
    const std::uint64_t end = markers_.advance(position_, fpdu_size(length_at(position_)));
    if (end > window_.end()) on_gap({end - window_.end(), false, now_});
  }
  if (state_ == State::hunting) skip_to(window_.end());
  if (skipped_ != 0) listener_.on_bytes_skipped(std::exchange(skipped_, 0), now_);
}

void MpaStream::drain() {
  while (step()) {
  }
  window_.drop_before(position_);
  // Most streams that are searched are not iWARP, and there may be very many.
  if (state_ == State::hunting) window_.release_spare_memory();
}

bool MpaStream::step() {
  switch (state_) {
    case State::start_frame: return read_start_frame();
    case State::hunting: return hunt();
    case State::framed: return read_fpdu();
    case State::first_fpdu: break;
  }
  // A stream with markers begins with one, and no FPDU begins with zeros.
  if (!has(position_, word_size)) return false;
  if (be32(window_.from(position_), 0) == 0) markers_.phase = position_;
  markers_are_certain_ = true;
  state_ = State::framed;
  return true;
}

bool MpaStream::read_start_frame() {
  const Bytes bytes = window_.from(position_);
  if (!begins_start_frame(bytes)) {
    state_ = State::hunting;
    return true;
  }
  if (bytes.size() < start_frame_size || bytes.size() < start_frame_size + be16(bytes, 18)) return false;
  const Bytes frame = bytes.first(start_frame_size + be16(bytes, 18));
  listener_.on_start_frame(side_, frame);
  position_ += frame.size();
  state_ = State::first_fpdu;
  return true;
}

void MpaStream::lose_framing(bool in_gap) {
  state_ = State::hunting;
  unmarked_ = 0;
  if (!in_gap && !markers_are_certain_) markers_ = {};
  listener_.on_framing_lost(side_, now_, in_gap);
}

void MpaStream::skip_to(std::uint64_t position) {
  skipped_ += position - position_;
  position_ = position;
}

bool MpaStream::hunt() {
  for (;; skip_to(position_ + 1)) {
    const Bytes bytes = window_.from(position_);
    std::size_t at = 0;
    while (at + word_size <= bytes.size() && !may_begin_segment(bytes[at + 2], bytes[at + 3])) ++at;
    skip_to(position_ + at);
    if (at + word_size > bytes.size()) return false;

    const std::uint32_t length = be16(bytes, at);
    const bool is_aligned = !markers_.phase || (position_ - *markers_.phase) % word_size == 0;
    if (!is_aligned || !DdpHeader{bytes.subspan(at + length_field_size)}.is_possible(length)) continue;
    const std::uint64_t wanted =
        length_field_size + std::min<std::uint64_t>(length, untagged_header_size + recognition_size);
    if (!has(position_, wanted)) return false;
    const Bytes start = copy(position_, wanted);
    if (be32(start, 0) != be32(bytes, at) ||
        !listener_.is_boundary(side_, {start.subspan(length_field_size)}, length))
      continue;
    // One word is a marker or a CRC, and no data.
    if (const std::uint64_t count = std::exchange(skipped_, 0); count > word_size)
      listener_.on_bytes_skipped(count, now_);
    state_ = State::framed;
    return true;
  }
}

Bytes MpaStream::copy(std::uint64_t position, std::uint64_t count) {
  if (!markers_.phase) return window_.bytes({position, position + count});
  copied_.clear();
  markers_.for_each_run(position, count, [this](Range run) {
    const Bytes bytes = window_.bytes(run);
    copied_.insert(copied_.end(), bytes.begin(), bytes.end());
  });
  return copied_;
}

std::uint32_t MpaStream::length_at(std::uint64_t position) const {
  return be16(window_.from(markers_.advance(position, word_size) - word_size), 0);
}

// 0 if the CRC is right. A marker just before the FPDU counts as its own, and holds zeros.
std::uint32_t MpaStream::crc_error(Range fpdu) const {
  const bool follows_marker =
      markers_.phase && (fpdu.begin - *markers_.phase) % Markers::period == Markers::size;
  const std::uint32_t of_marker = follows_marker ? crc32c(0, std::array<std::uint8_t, Markers::size>{}) : 0;
  const Bytes bytes = window_.bytes(fpdu);
  return crc32c(of_marker, bytes.first(bytes.size() - word_size)) ^ le32(bytes, bytes.size() - word_size);
}

// Each marker within an FPDU holds its distance from the length field.
bool MpaStream::markers_point_back(std::uint64_t first, std::uint64_t end) const {
  for (std::uint64_t at = first; at + Markers::size <= std::min(end, window_.end()); at += Markers::period) {
    if (be32(window_.from(at), 0) != at - position_) return false;
  }
  return true;
}

// Without the start of the stream, a word that looks like a marker is one if the CRC field then comes right.
bool MpaStream::guess_markers() {
  if (be32(window_.from(position_), 0) == 0) {
    markers_.phase = position_;
    return true;
  }
  const std::uint64_t size = fpdu_size(length_at(position_));
  if (!has(position_, size)) return false;
  const auto field_before = [this](std::uint64_t end) { return le32(window_.from(end - word_size), 0); };
  const std::uint64_t plain_end = position_ + size;
  if (crc_error({position_, plain_end}) == 0) return true;
  markers_.phase = position_ - Markers::size;
  if (size < Markers::period && crc_error({position_, plain_end}) == 0) return true;
  markers_ = {};
  for (std::uint64_t at = position_ + word_size; at < std::min(plain_end, position_ + Markers::period);
       at += word_size) {
    if (be32(window_.from(at), 0) != at - position_) continue;
    const std::uint64_t end = Markers{at}.advance(position_, size);
    if (!markers_point_back(at, end)) continue;
    if (end > window_.end()) return window_.end() == plain_end && field_before(plain_end) == 0;
    markers_.phase = at;
    if (field_before(end) == 0 || crc_error({position_, end}) == 0) return true;
    markers_ = {};
  }
  return true;
}

bool MpaStream::read_fpdu() {
  if (!has(position_, word_size)) return false;
  const auto is_due = [this] {
    return DdpHeader{copy(position_, word_size).subspan(length_field_size)}.is_possible(length_at(position_));
  };
  const bool may_have_markers = !markers_are_certain_ && !markers_.phase && unmarked_ < Markers::period;
  if (may_have_markers && (be32(window_.from(position_), 0) == 0 || is_due())) {
    if (!guess_markers() || !has(position_, word_size)) return false;
  }
  if (!is_due()) {
    lose_framing(false);
    return true;
  }
  const std::uint64_t end = markers_.advance(position_, fpdu_size(length_at(position_)));
  if (end > window_.end()) return false;
  deliver(end);
  unmarked_ += end - position_;
  position_ = end;
  return true;
}

void MpaStream::deliver(std::uint64_t end) {
  Fpdu fpdu{.length = length_at(position_), .seen = now_};
  const std::uint64_t hole = window_.first_hole({position_, end});
  if (hole == end && uses_crc_ != false) {
    const bool is_right = crc_error({position_, end}) == 0;
    if (is_right) uses_crc_ = true;
    fpdu.has_crc = uses_crc_ == true;
    fpdu.damaged = fpdu.has_crc && !is_right;
  }
  parts_.clear();
  markers_.for_each_run(markers_.advance(position_, length_field_size), fpdu.length,
                        [this](Range run) { window_.add_parts(run, parts_); });
  fpdu.parts = parts_;

  std::uint64_t known = 0;
  const std::uint64_t size = fpdu_size(fpdu.length);
  markers_.for_each_run(
      position_, size, [&](Range run) { known += std::min(run.end, std::max(hole, run.begin)) - run.begin; });
  const bool wants_whole = shared_.context.wants_wire;
  const Bytes start =
      copy(position_, wants_whole ? known : std::min(known, length_field_size + read_request_size));
  if (wants_whole && markers_.phase && fpdu.has_crc) {
    const std::uint32_t crc = crc32c(0, start.first(size - word_size)) ^ crc_error({position_, end});
    for (std::size_t at = 0; at < word_size; ++at)
      copied_[size - word_size + at] = static_cast<std::uint8_t>(crc >> (8 * at));
  }
  fpdu.header = {start.subspan(length_field_size)};
  fpdu.whole = wants_whole ? start : Bytes{};
  fpdu.lost = size - known;
  listener_.on_fpdu(side_, fpdu);
}

}  // namespace t10pi::transport::rdma::iwarp
