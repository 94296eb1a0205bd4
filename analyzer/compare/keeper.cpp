#include "compare/keeper.h"

#include <algorithm>

namespace t10pi::compare {

Keeper::Keeper(const scan::Input& input, const engine::Options& options, const scan::Control& control,
               std::vector<events::CommandNumber> wanted, std::size_t most_bytes)
    : wanted_(std::move(wanted)), most_bytes_(most_bytes), pass_(input, options, *this, control) {
  std::ranges::sort(wanted_);
}

std::optional<Keeper::Kept> Keeper::take(events::CommandNumber number) {
  const auto has_ended = [&] { return kept_.contains(number) && kept_.at(number).ended; };
  while (!has_ended() && pass_.advance()) {
  }
  if (!has_ended() || outcome().stopped) return std::nullopt;
  Kept kept = std::move(kept_.extract(number).mapped());
  bytes_ -= kept.whole.memory();
  return kept;
}

bool Keeper::wants_details(const events::Command& command) {
  return std::ranges::binary_search(wanted_, command.number);
}

template <typename Add>
void Keeper::grow(events::CommandNumber number, Add add) {
  Kept& kept = kept_[number];
  if (kept.too_large) return;
  bytes_ -= kept.whole.memory();
  add(kept.whole);
  kept.too_large = bytes_ + kept.whole.memory() > most_bytes_;
  if (kept.too_large) kept.whole.transfers = {};
  bytes_ += kept.whole.memory();
}

void Keeper::on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
                     const Chunk& chunk) {
  grow(command.number,
       [&](scan::WholeCommand& whole) { whole.transfer(direction).bytes.add(offset, chunk.bytes); });
}

void Keeper::on_interval(const events::Command& command, const events::Interval& interval) {
  grow(command.number, [&](scan::WholeCommand& whole) { whole.transfer(interval.direction).add(interval); });
}

void Keeper::on_command_end(const events::Command& command) {
  if (!wants_details(command)) return;
  Kept& kept = kept_[command.number];
  kept.ended = true;
  kept.whole.command = command;
  if (command.unit) kept.whole.unit = units_[*command.unit];
}

}  // namespace t10pi::compare
