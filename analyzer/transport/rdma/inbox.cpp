#include "transport/rdma/inbox.h"

#include <algorithm>

namespace t10pi::transport::rdma {
namespace {

// Enough for a login's text, or an SRP command with all its descriptors or immediate data.
constexpr std::size_t longest_head = 128 * 1024;
constexpr std::size_t most_head_segments = 1024;

}  // namespace

void Inbox::open(Moment when) {
  state_ = State::gathering;
  head = {};
  is_whole = head_ended_ = snapped_ = is_login_ = false;
  seen = when;
  data_ = {};
  passed_ = 0;
}

void Inbox::close() {
  state_ = State::closed;
  transfer_.reset();
}

void Inbox::gather(const Segment& segment, bool is_last) {
  latest_ = &segment;
  const bool in_one_frame = earlier_.empty() && segment.parts.size() == 1;
  bool has_hole = false;
  for (const Part& part : segment.parts) {
    if (in_one_frame) {
      head = part.chunk.bytes;
    } else {
      copied_head_.insert(copied_head_.end(), part.chunk.bytes.begin(), part.chunk.bytes.end());
      head = copied_head_;
    }
    has_hole = part.missing != 0;
    snapped_ = has_hole && part.snapped;
    if (has_hole) break;
  }
  head_ended_ = is_last || has_hole;
  is_whole = is_last && !has_hole;
}

bool Inbox::head_can_grow() const {
  return !head_ended_ && head.size() < longest_head && earlier_.size() < most_head_segments &&
         !memory_.exhausted();
}

void Inbox::keep_gathered() {
  if (copied_head_.empty()) copied_head_.assign(head.begin(), head.end());
  head = copied_head_;
  const StoredSegment& stored = earlier_.emplace_back(*std::exchange(latest_, nullptr));
  memory_.grow(2 * stored.footprint());
}

template <typename Visit>
void Inbox::for_each_gathered(Visit visit) const {
  for (const StoredSegment& segment : earlier_) visit(segment.view());
  if (latest_ != nullptr) visit(*latest_);
}

Place Inbox::place(std::size_t at, std::size_t size) const {
  Place found{seen.frame};
  std::size_t start = 0;
  for_each_gathered([&](const Segment& segment) {
    for (const Part& part : segment.parts) {
      if (at >= start && at + size <= start + part.chunk.size())
        found = part.chunk.after(at - start).first(size).place();
      start += part.size();
    }
  });
  return found;
}

void Inbox::belongs_to(std::shared_ptr<Transfer> transfer, InlineData data) {
  transfer_ = std::move(transfer);
  data_ = data;
  bool damaged = false;
  for_each_gathered([&](const Segment& segment) { damaged |= segment.damage.has_value(); });
  if (damaged || transfer_->may_be_replaced()) transfer_->doubt(Identity::doubtful);
  transfer_->on_access(Direction::write, {data.offset, data.offset + data.length});
  pass_gathered();
}

void Inbox::belongs_to_login() {
  is_login_ = true;
  pass_gathered();
}

void Inbox::pass_gathered() {
  if (std::exchange(state_, State::passing) != State::gathering) return;
  for_each_gathered([this](const Segment& segment) {
    if (!pass(segment) && segment.damage) faults_.push_back(segment.fault());
  });
}

std::vector<Warning> Inbox::release_head() {
  pass_gathered();
  latest_ = nullptr;
  head = {};
  if (!copied_head_.empty() || !earlier_.empty()) {
    copied_head_ = std::vector<std::uint8_t>();
    earlier_ = std::vector<StoredSegment>();
    memory_.shrink(memory_.size());
  }
  return std::exchange(faults_, {});
}

// Of the message's next `length` bytes, counted from the message's start.
Range Inbox::data_within(std::uint64_t length) const {
  if (!transfer_ || !transfer_->is_open()) return {};
  return Range{passed_, passed_ + length}.overlap({data_.at, data_.at + data_.length});
}

bool Inbox::pass(const Segment& segment) {
  if (transfer_ && transfer_->is_open()) transfer_->on_wire(segment);
  if (is_login_ && segment.raw != nullptr)
    buffers_.shared().context.listener.on_login_wire(segment.raw->piece_of(buffers_.connection()));
  const Range data = data_within(segment.size);
  if (!data.empty()) {
    transfer_->on_data(Direction::write, data_.offset + (data.begin - data_.at), segment,
                       {data.begin - passed_, data.end - passed_});
  }
  passed_ += segment.size;
  return !data.empty();
}

void Inbox::pass_gap(std::uint64_t length) {
  if (const Range data = data_within(length); !data.empty()) {
    const std::uint64_t offset = data_.offset + (data.begin - data_.at);
    transfer_->on_gap(Direction::write, {offset, offset + data.size()});
  }
  passed_ += length;
}

std::uint64_t Inbox::bytes_due() const {
  const std::uint64_t end = data_.at + data_.length;
  return state_ == State::passing && data_.length != 0 ? end - std::min(end, passed_) : 0;
}

}  // namespace t10pi::transport::rdma
