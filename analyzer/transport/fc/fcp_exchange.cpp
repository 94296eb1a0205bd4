#include "transport/fc/fcp_exchange.h"

#include <fmt/core.h>

#include <algorithm>

#include "net/pieces.h"

namespace t10pi::transport::fc {
namespace {

constexpr std::size_t most_held_frames = 64;
constexpr std::size_t frames_to_await_a_start = 8;
constexpr std::uint16_t unassigned = 0xFFFF;
constexpr std::size_t longest_sense = 256;
constexpr FrameNumber mirror_lag = 8;

Direction direction_of(const Frame& frame) {
  return frame.from_responder ? Direction::read : Direction::write;
}

Range range_of(const Frame& frame) {
  return {*frame.relative_offset, std::uint64_t{*frame.relative_offset} + frame.payload.size() + frame.cut};
}

}  // namespace

Exchange::Exchange(Listener& listener, const CommandStart& start, const RawFrame& command, Budget& budget)
    : listener_(&listener),
      task_(listener.on_command(start)),
      command_crc_(command.crc),
      command_seen_(start.seen),
      memory_(budget),
      identity_(command.damaged ? Identity::doubtful : Identity::certain) {
  transfer(Direction::read).length = start.read_length;
  transfer(Direction::write).length = start.write_length;
}

// The same command is often sent again under the same OX_ID, but not before the last has got anywhere.
bool Exchange::is_duplicate_command(const RawFrame& raw) const {
  if (raw.crc != command_crc_ || answered_ || aborted_) return false;
  const auto untouched = [](const Transfer& each) { return each.seen.end() == 0; };
  const auto complete = [](const Transfer& each) { return each.seen.end() >= each.length; };
  const bool just_now = raw.content.seen.order() - command_seen_.order() <= mirror_lag;
  return raw.content.seen.time == command_seen_.time ||
         (just_now &&
          (std::ranges::all_of(transfers_, untouched) || !std::ranges::all_of(transfers_, complete)));
}

bool Exchange::has_had(const Frame& frame) const {
  if (frame.routing == routing::transfer_ready) {
    return frame.payload.size() >= 4 && last_ready_offset_ >= be32(frame.payload.bytes, 0);
  }
  const Transfer& data = transfers_[static_cast<std::size_t>(direction_of(frame))];
  if (!frame.relative_offset) return data.sequence == frame.sequence && frame.count < data.next_count;
  const auto is_here = [&](const HeldFrame& held) {
    return held.frame.relative_offset == frame.relative_offset;
  };
  return data.seen.missing(range_of(frame)).empty() || std::ranges::any_of(damaged_, is_here);
}

bool Exchange::has_other_responder(const Frame& frame) {
  if (responder_id_ == unassigned) responder_id_ = frame.responder_id;
  return frame.responder_id != unassigned && frame.responder_id != responder_id_;
}

bool Exchange::still_awaits_all_its_data() const {
  const Transfer& data = transfers_[static_cast<std::size_t>(Direction::read)];
  return !answered_ && !aborted_ && data.length != 0 && data.seen.end() == 0;
}

bool Exchange::on_data(const RawFrame& raw, const Frame& frame) {
  if (!raw.damaged && has_other_responder(frame)) return false;
  if (aborted_) return true;  // The receiver drops it.
  const bool overtaken = answered_ && frame.payload.seen.time < answered_->time;
  if (answered_ && !retransmitting_ && !overtaken) return false;

  const std::vector<Chunk> pieces =
      net::pieces_within(raw.parts, {frame.payload_at, frame.payload_at + frame.payload.size()});
  const std::span<const Chunk> parts = pieces.empty() ? std::span(&frame.payload, 1) : pieces;
  if (frame.relative_offset) return place(frame, parts, raw.damaged);
  placed_by_count_ = true;
  order_by_count(frame, parts, raw.damaged);
  return true;
}

bool Exchange::place(const Frame& frame, std::span<const Chunk> parts, bool damaged) {
  if (damaged) {
    if (!hold(damaged_, frame, true)) pass_on(frame, parts, true);
    return true;
  }
  Transfer& data = transfer(direction_of(frame));
  const Range range = range_of(frame);
  const bool repeats = range.begin < data.seen.end() && data.seen.missing(range) != std::vector{range};
  if (repeats && !retransmitting_ && range.end <= data.length && data.seen.prefix_end() == data.length)
    return false;
  if (range.end > data.length || (repeats && !retransmitting_)) {
    identity_ = Identity::contradicted;
    return false;
  }
  out_of_order_ |= range.begin != data.next_offset;
  if (range.begin == data.next_offset && !data.paused && frame.count != 0 && data.sequence) {
    (data.sequence == frame.sequence ? data.kept_sequence_id : data.changed_sequence_id) = true;
  }
  data.sequence = frame.sequence;
  pass_on(frame, parts, false);
  return true;
}

void Exchange::order_by_count(const Frame& frame, std::span<const Chunk> parts, bool damaged) {
  Transfer& data = transfer(direction_of(frame));
  const bool repeats =
      data.sequence == frame.sequence && static_cast<std::int16_t>(frame.count - data.next_count) < 0;
  if (repeats) return;
  if (!take_if_next(frame, parts, damaged)) {
    hold(data.early, frame, damaged);
    if (data.early.size() >= frames_to_await_a_start) begin_at_first_held(data);
    return;
  }
  take_held(data);
}

// SEQ_CNT may run on through a whole exchange or login. Should frames be missing before the one that is
// taken for the first, the transfer comes out short, and its identity is contradicted.
void Exchange::begin_at_first_held(Transfer& data) {
  if (data.sequence_open || data.early.empty()) return;
  const auto from_first = [&](const HeldFrame& held) {
    return static_cast<std::int16_t>(held.frame.count - data.early.front().frame.count);
  };
  const Frame& first = std::ranges::min_element(data.early, {}, from_first)->frame;
  if (!first.begins_sequence) return;
  data.next_count = first.count;
  guessed_start_ = true;
  take_held(data);
}

void Exchange::take_held(Transfer& data) {
  for (auto held = data.early.begin(); held != data.early.end();) {
    Frame next = held->frame;
    next.payload = held->payload.view();
    if (take_if_next(next, {&next.payload, 1}, held->damaged)) {
      data.early.erase(held);
      held = data.early.begin();
    } else {
      ++held;
    }
  }
}

bool Exchange::take_if_next(Frame frame, std::span<const Chunk> parts, bool damaged) {
  Transfer& data = transfer(direction_of(frame));
  const bool continues = frame.count == data.next_count;
  // A new sequence counts from 0, or runs on from the last. A guess at any other start would misplace the
  // data.
  const bool begins = frame.count == 0 || continues;
  if (data.sequence_open ? !continues || data.sequence != frame.sequence : !begins) return false;
  data.sequence = frame.sequence;
  data.next_count = static_cast<std::uint16_t>(frame.count + 1);
  data.sequence_open = !frame.ends_sequence;
  frame.relative_offset = static_cast<std::uint32_t>(data.next_offset);
  pass_on(frame, parts, damaged);
  return true;
}

void Exchange::pass_on(const Frame& frame, std::span<const Chunk> parts, bool damaged) {
  const Direction direction = direction_of(frame);
  const Range range = range_of(frame);
  Transfer& data = transfer(direction);
  data.seen.add(range, [](Range) {});
  data.next_offset = range.end;
  data.paused = frame.ends_sequence;
  std::uint64_t offset = range.begin;
  for (const Chunk& part : parts) {
    task_->on_data(direction, offset, part);
    offset += part.size();
  }
  if (frame.cut != 0) task_->on_gap(direction, {offset, range.end}, true);
  if (damaged) task_->on_damage(direction, range, crc_fault(frame));
}

bool Exchange::hold(std::vector<HeldFrame>& frames, const Frame& frame, bool damaged) {
  if (frames.size() == most_held_frames || memory_.exhausted()) return false;
  frames.push_back({frame, StoredChunk(frame.payload), damaged});
  memory_.grow(frames.back().payload.footprint() + sizeof(HeldFrame));
  return true;
}

bool Exchange::on_transfer_ready(const Frame& frame) {
  if (has_other_responder(frame)) return false;
  if (aborted_ || frame.payload.size() < 8) return true;
  Transfer& data = transfer(Direction::write);
  const std::uint32_t offset = be32(frame.payload.bytes, 0);
  if (std::uint64_t{offset} + be32(frame.payload.bytes, 4) > data.length || (answered_ && !retransmitting_)) {
    if (!answered_) identity_ = Identity::contradicted;
    return false;
  }
  if (std::exchange(last_ready_offset_, offset) == offset) return true;
  begin_at_first_held(data);
  data.next_offset = offset;
  data.sequence.reset();
  data.sequence_open = false;
  if (frame.count != 0) data.next_count = static_cast<std::uint16_t>(frame.count + 1);
  return true;
}

void Exchange::on_retransmission_request(std::uint32_t offset) {
  retransmitting_ = true;
  last_ready_offset_.reset();
  for (Transfer& data : transfers_) {
    data.next_offset = offset;
    data.sequence.reset();
    data.sequence_open = false;
    data.early.clear();
  }
}

bool Exchange::on_response(const RawFrame& raw, const Frame& frame) {
  if ((answered_ && !retransmitting_) || (!raw.damaged && has_other_responder(frame))) return false;
  const Bytes payload = frame.payload.bytes;
  if (aborted_ || payload.size() < 12) return true;  // It comes too late, or the status was cut off.
  if (raw.damaged) doubt();
  for (Transfer& data : transfers_) begin_at_first_held(data);
  answered_ = frame.payload.seen;
  retransmitting_ = false;
  status_ = payload[11];
  // A response code tells of a failure below SCSI, and voids the status.
  if (response_code(payload) != 0) aborted_ = std::exchange(answered_, std::nullopt);

  const std::uint8_t flags = payload[10];
  overflowed_ = bit(flags, 2) || bit(flags, 5);
  const auto word = [&](std::size_t at, unsigned flag) -> std::size_t {
    return bit(flags, flag) && at + 4 <= payload.size() ? be32(payload, at) : 0;
  };
  const std::size_t sense_at = std::min(24 + word(20, 0), payload.size());
  const Bytes sense =
      payload.subspan(sense_at, std::min({word(16, 1), payload.size() - sense_at, longest_sense}));
  sense_.assign(sense.begin(), sense.end());
  const bool writes = transfer(Direction::write).length != 0;
  transfer(writes ? Direction::write : Direction::read).shortfall = word(12, 3);
  if (writes) transfer(Direction::read).shortfall = word(sense_at + word(16, 1), 6);
  return true;
}

bool Exchange::may_be_recovered() const {
  if (aborted_) return false;
  return std::ranges::any_of(transfers_, [&](const Transfer& data) {
    // A failed command often leaves its residual at 0, however little it moved.
    const std::uint64_t due =
        status_ == 0 ? data.length - std::min(data.shortfall, data.length) : data.seen.end();
    // Old targets report no residual, but end their last sequence properly.
    const bool ended_early = data.paused && data.seen.islands() == 0 && data.seen.end() != 0;
    return data.seen.prefix_end() < due && !ended_early;
  });
}

std::optional<std::uint64_t> Exchange::waits_since() const {
  if (aborted_) return aborted_->order();
  return answered_ && !retransmitting_ ? std::optional(answered_->order()) : std::nullopt;
}

void Exchange::pass_on_damaged_frames() {
  for (HeldFrame& held : damaged_) {
    Frame& frame = held.frame;
    frame.payload = held.payload.view();
    const Transfer& data = transfer(direction_of(frame));
    const Range range = range_of(frame);
    if (range.end <= data.length && data.seen.missing(range) == std::vector{range}) {
      pass_on(frame, {&frame.payload, 1}, true);
    } else {
      listener_->on_warning(crc_fault(frame));
    }
  }
}

Identity Exchange::judge_identity(const Transfer& data) const {
  const std::uint64_t due = data.length - std::min(data.shortfall, data.length);
  const std::uint64_t end = data.seen.end();
  const bool has_holes = data.seen.islands() != 0 || !data.early.empty();
  const bool failed = answered_ && status_ != 0;
  const bool ends_right = end == due || (failed && ((data.paused && !guessed_start_) || end == data.length));
  // Without offsets, a lost frame moves all that follows it.
  if (placed_by_count_ && (has_holes || !ends_right)) return Identity::contradicted;
  if (data.shortfall > data.length || (answered_ && !failed && end != 0 && data.paused && end != due)) {
    return Identity::contradicted;
  }
  if (!ends_right || (data.kept_sequence_id && data.changed_sequence_id)) return Identity::doubtful;
  return has_holes || out_of_order_ ? Identity::unsure : Identity::certain;
}

void Exchange::end(CommandEnd how) {
  for (Transfer& data : transfers_) begin_at_first_held(data);
  pass_on_damaged_frames();
  if (answered_) {
    how = {.status = Status{status_, sense_, transfer(Direction::read).shortfall,
                            transfer(Direction::write).shortfall, overflowed_},
           .seen = answered_};
  } else if (aborted_) {
    how = {.seen = aborted_, .aborted = true};
  }
  how.identity = std::max({identity_, judge_identity(transfers_[0]), judge_identity(transfers_[1])});
  const bool has_holes =
      std::ranges::any_of(transfers_, [](const Transfer& data) { return data.seen.islands() != 0; });
  if (has_holes || (answered_ && may_be_recovered())) {
    listener_->on_warning(
        {WarningKind::capture_gap, answered_.value_or(command_seen_),
         fmt::format("Data frames of the command in frame {} are not in the capture.", command_seen_.frame)});
  }
  listener_->on_command_end(std::move(task_), how);
}

}  // namespace t10pi::transport::fc
