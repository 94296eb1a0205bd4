#include "hostlog/lines/chronology.h"

#include <algorithm>
#include <cmath>

namespace t10pi::hostlog {
namespace {

constexpr std::size_t batch_length = 8192;

// Whether `second` reads like the next line about the same thing.
bool continues(const Message& first, const Message& second) {
  if (first.part() == Part::capacity)
    return second.part() == Part::protection && first.address() == second.address();
  if (first.part() == Part::nvme_status && second.part() == Part::block_error) {
    const std::uint64_t lba = first.values[Slot::position].value_or(0);
    const std::uint64_t sector = second.values[Slot::position].value_or(0);
    return sector == lba || sector == lba * 8;
  }
  return first.is_from_scsi_layer() && second.is_from_scsi_layer() && first.part() < second.part() &&
         first.address() == second.address() && first.values[Slot::tag] == second.values[Slot::tag];
}

// Neighbours vote, by their time stamps and by what they say. A long step may be a boot or a midnight.
bool runs_backwards(const std::vector<Message>& messages) {
  constexpr double longest_step = 600;
  std::ptrdiff_t forwards = 0;
  for (std::size_t at = 1; at < messages.size(); ++at) {
    const Message& above = messages[at - 1];
    const Message& below = messages[at];
    const double step = above.time && below.time ? *below.time - *above.time : 0;
    if (step != 0 && std::abs(step) < longest_step) forwards += step > 0 ? 1 : -1;
    if (continues(above, below)) ++forwards;
    if (continues(below, above)) --forwards;
  }
  return forwards < 0;
}

}  // namespace

void Chronology::add(Message&& message) {
  batch_.push_back(std::move(message));
  // Read backwards, a failure begins with the block layer's line; that is where a batch may end.
  if (batch_.size() > batch_length &&
      (batch_.back().part() == Part::block_error || batch_.size() > 2 * batch_length))
    pass_on(batch_.size() - 1);
}

void Chronology::pass_on(std::size_t count) {
  if (!newest_first_) newest_first_ = runs_backwards(batch_);
  const auto end = batch_.begin() + static_cast<std::ptrdiff_t>(count);
  if (*newest_first_) std::reverse(batch_.begin(), end);
  std::for_each(batch_.begin(), end, take_);
  batch_.erase(batch_.begin(), end);
}

}  // namespace t10pi::hostlog
