#include "transport/iscsi/resendable.h"

#include <algorithm>
#include <ranges>
#include <tuple>

namespace t10pi::transport::iscsi {

void Resendable::begin_pdu(Direction direction, Range range) {
  latest_[static_cast<std::size_t>(direction)] = copies_.size();
  copies_.push_back({direction, range});
  memory_.grow(2 * sizeof(Copy));
}

Resendable::Copy* Resendable::latest(Direction direction) {
  const std::optional<std::size_t> index = latest_[static_cast<std::size_t>(direction)];
  return index ? &copies_[*index] : nullptr;
}

void Resendable::on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  if (Copy* copy = latest(direction)) {
    memory_.grow(copy->pieces.emplace_back(Piece{offset, StoredChunk(chunk)}).data.footprint());
  }
}

void Resendable::on_gap(Direction direction, bool snapped) {
  if (Copy* copy = latest(direction)) copy->gap_was_snapped = snapped || copy->gap_was_snapped == true;
}

void Resendable::on_damage(Direction direction, Warning fault) {
  memory_.grow(fault.message.size());
  if (Copy* copy = latest(direction)) copy->fault = std::move(fault);
}

void Resendable::on_reject(std::uint64_t offset) {
  const auto copy = std::ranges::find_if(copies_, [&](const Copy& each) {
    return each.direction == Direction::write && each.range.begin == offset && !each.rejected;
  });
  if (copy != copies_.end()) copy->rejected = true;
}

void Resendable::release(Task& task, WarningSink& warnings, bool succeeded) {
  struct Taken {
    Copy* copy;
    Range part;
  };
  // Each byte comes from the latest sound copy, or else from the latest.
  std::vector<Taken> taken;
  std::array<RangeSet, 2> covered;
  for (const bool sound : {true, false}) {
    for (Copy& copy : std::views::reverse(copies_)) {
      if ((!copy.fault && !copy.rejected) != sound) continue;
      covered[static_cast<std::size_t>(copy.direction)].add(
          copy.range, [&](Range part) { taken.push_back({&copy, part}); });
    }
  }
  std::ranges::sort(taken, {}, [](const Taken& each) {
    return std::tuple{~static_cast<unsigned>(each.copy->direction), each.part.begin};
  });

  for (const auto& [copy, part] : taken) {
    if (copy->rejected && succeeded) {
      task.on_gap(copy->direction, part, false);
      continue;
    }
    pass_on(task, *copy, part);
    if (copy->fault) task.on_damage(copy->direction, copy->range, *std::exchange(copy->fault, std::nullopt));
  }
  for (const Copy& copy : copies_) {
    if (copy.fault) warnings.on_warning(*copy.fault);
  }
}

void Resendable::pass_on(Task& task, const Copy& copy, Range part) {
  std::uint64_t reached = part.begin;
  const auto skip_to = [&](std::uint64_t offset) {
    if (copy.gap_was_snapped && reached < offset)
      task.on_gap(copy.direction, {reached, offset}, *copy.gap_was_snapped);
  };
  for (const auto& [offset, data] : copy.pieces) {
    const Range shared = part.overlap({offset, offset + data.size()});
    if (shared.empty()) continue;
    skip_to(shared.begin);
    task.on_data(copy.direction, shared.begin, data.view().after(shared.begin - offset).first(shared.size()));
    reached = shared.end;
  }
  skip_to(part.end);
}

}  // namespace t10pi::transport::iscsi
