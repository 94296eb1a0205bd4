#include "transport/rdma/transfer.h"

#include <fmt/core.h>

namespace t10pi::transport::rdma {
namespace {

constexpr std::size_t island_footprint = 64;

// READ (10), (12), (16) and (32), which move all their blocks or fail.
bool is_disk_read(Bytes cdb) {
  constexpr std::array<std::uint8_t, 4> codes{0x28, 0xA8, 0x88, 0x7F};
  return !cdb.empty() && std::ranges::count(codes, cdb[0]) != 0;
}

}  // namespace

Transfer::Transfer(std::shared_ptr<Buffers> buffers, Task& task, std::uint64_t read_length)
    : buffers_(std::move(buffers)),
      task_(&task),
      read_length_(read_length),
      serial_(buffers_->new_serial()),
      losses_{buffers_->losses(Role::initiator), buffers_->losses(Role::target)},
      memory_(buffers_->shared().kept_bytes),
      region_count_(buffers_->shared().regions) {}

Transfer::~Transfer() { withdraw_buffers(); }

void Transfer::advertise(Direction direction, Buffer buffer, std::uint64_t offset) {
  if (regions_.empty()) {
    buffers_->note_key(buffer.key);
  } else if (const auto& [start, last] = *regions_.back();
             start == std::pair(buffer.key, buffer.address - last.length) && !last.is_list &&
             last.direction == direction && last.offset + last.length == offset) {
    return buffers_->lengthen(regions_.back(), buffer.length);  // One access may cover both.
  }
  add_region(buffer, {this, direction, false, offset, buffer.length});
}

void Transfer::advertise_list(Direction direction, Buffer buffer) {
  add_region(buffer, {this, direction, true, 0, buffer.length});
}

void Transfer::add_region(Buffer buffer, Buffers::Region region) {
  if (buffer.length == 0 || !is_open()) return;
  if (region_count_.exhausted()) {
    return buffers_->shared().warn_of_limit(
        buffers_->now,
        fmt::format(
            "Outstanding commands have more than {} RDMA buffers; data in further ones is not checked.",
            limits::rdma_buffers));
  }
  region_count_.grow(1);
  regions_.push_back(buffers_->add(buffer, region));
}

void Transfer::withdraw_buffers() {
  for (const Buffers::Entry entry : regions_) buffers_->remove(entry);
  region_count_.shrink(regions_.size());
  regions_.clear();
}

void Transfer::beware_of_padding(Bytes cdb) { holds_data_in_ = may_be_padded_ = !is_disk_read(cdb); }

bool Transfer::may_be_replaced() const { return saw_loss(Role::initiator) && saw_loss(Role::target); }

bool Transfer::has_moved(Direction direction, Range range) const {
  const RangeSet& accessed = progress(direction).accessed;
  return range.begin < accessed.end() && accessed.missing(range) != std::vector{range};
}

bool Transfer::moves_next(Direction direction, std::uint64_t offset) const {
  return offset == progress(direction).accessed.end();
}

bool Transfer::awaits_data() const {
  return progress(Direction::write).arrived.end() < progress(Direction::write).accessed.end();
}

void Transfer::note(RangeSet& set, Range range) {
  if (range.begin > set.end() || range.end < set.end()) {
    if (memory_.exhausted()) return doubt(Identity::doubtful);
    memory_.grow(island_footprint);
  }
  set.add(range, [](Range /*fresh*/) {});
}

void Transfer::on_access(Direction direction, Range range) {
  if (range.empty()) return;
  // The task keeps the first copy of each byte, and the receiver the last.
  if (has_moved(direction, range)) doubt(Identity::doubtful);
  note(progress(direction).accessed, range);
}

void Transfer::on_data(Direction direction, std::uint64_t offset, const Segment& segment, Range part) {
  const bool may_be_padding = holds_data_in_ && direction == Direction::read;
  if ((segment.damage || may_be_padding) && !memory_.exhausted()) {
    std::vector<Held>& held = segment.damage ? damaged_ : padded_;
    held.push_back({direction, offset, StoredSegment(segment), part});
    memory_.grow(held.back().segment.footprint());
  } else {
    if (may_be_padding) release_padded(read_length_);
    pass_on(direction, offset, segment, part);
  }
  if (!segment.damage) note(progress(direction).arrived, {offset, offset + part.size()});
}

void Transfer::on_gap(Direction direction, Range range) {
  if (!holds_data_in_ || direction != Direction::read) task_->on_gap(direction, range, false);
  note(progress(direction).arrived, range);
}

void Transfer::pass_on(Direction direction, std::uint64_t offset, const Segment& segment, Range part) {
  std::uint64_t at = offset;
  for_each_part(segment.parts, part, [&](const Part& each) {
    if (!each.chunk.empty()) task_->on_data(direction, at, each.chunk);
    if (each.missing != 0) task_->on_gap(direction, {at + each.chunk.size(), at + each.size()}, each.snapped);
    at += each.size();
  });
  if (segment.damage) task_->on_damage(direction, {offset, at}, segment.fault());
}

void Transfer::on_wire(const Segment& segment) {
  if (segment.raw == nullptr) return;
  const WirePiece piece = segment.raw->piece_of(buffers_->connection());
  // An FPDU is one piece, but each of its frames carries the command.
  for (const Part& part : segment.parts) {
    if (piece.flow != nullptr && part.chunk.seen.frame != piece.seen.frame && !part.chunk.empty())
      task_->on_wire({.nexus = piece.nexus, .flow = piece.flow, .seen = part.chunk.seen});
  }
  task_->on_wire(piece);
}

void Transfer::release_padded(std::uint64_t end) {
  holds_data_in_ = false;
  for (const Held& held : padded_) {
    if (held.offset >= end) continue;
    const std::uint64_t size = std::min(held.part.size(), end - held.offset);
    pass_on(held.direction, held.offset, held.segment.view(), {held.part.begin, held.part.begin + size});
  }
  padded_.clear();
}

void Transfer::release_damaged(std::uint64_t read_end) {
  for (const Held& held : damaged_) {
    RangeSet& arrived = progress(held.direction).arrived;
    Range range{held.offset, held.offset + held.part.size()};
    if (held.direction == Direction::read) range = range.overlap({0, read_end});
    if (!range.empty() && arrived.missing(range) == std::vector{range}) {
      arrived.add(range);
      pass_on(held.direction, held.offset, held.segment.view(),
              {held.part.begin, held.part.begin + range.size()});
    } else {
      buffers_->shared().context.listener.on_warning(held.segment.view().fault());
    }
  }
  damaged_.clear();
}

// A READ's responses take no numbers of their own, so only this shows their loss.
void Transfer::warn_of_missing_responses(Moment seen) const {
  const auto& [accessed, arrived] = progress(Direction::write);
  const Range all{0, accessed.end()};
  if (arrived.prefix_end() >= all.end || arrived.missing(all) == accessed.missing(all)) return;
  buffers_->shared().context.listener.on_warning(
      {WarningKind::capture_gap, seen, "The capture lacks data that the target fetched by RDMA READ."});
}

void Transfer::end(CommandEnd& how) {
  if (!is_open()) return;
  const std::uint64_t shortfall = how.status ? std::min(how.status->read_shortfall, read_length_) : 0;
  const std::uint64_t read_end = read_length_ - shortfall;
  const std::uint64_t written = progress(Direction::read).accessed.end();
  const bool passed_padding = !holds_data_in_ && written > read_end;
  if (passed_padding || (may_be_padded_ && !how.status && written != 0)) doubt(Identity::doubtful);
  release_padded(read_end);
  release_damaged(read_end);
  if (how.status && how.seen) warn_of_missing_responses(*how.seen);

  how.identity = std::max(how.identity, identity_);
  how.others_behind |= buffers_->shared().others_behind;
  withdraw_buffers();
  memory_.shrink(memory_.size());
  task_ = nullptr;
}

}  // namespace t10pi::transport::rdma
