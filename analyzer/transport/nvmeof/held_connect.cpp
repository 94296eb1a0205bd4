#include "transport/nvmeof/held_connect.h"

#include <algorithm>
#include <utility>

#include "base/stored_chunk.h"

namespace t10pi::transport::nvmeof {

HeldConnect::HeldConnect(Submission command, Place place, Moment seen) : place_(place), seen_(seen) {
  std::ranges::copy(command.bytes, command_.begin());
}

void HeldConnect::on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  if (offset >= data_.size()) return;
  const Chunk part = chunk.first(std::min<std::size_t>(chunk.size(), data_.size() - offset));
  std::ranges::copy(part.bytes, &data_[offset]);
  captured_.add({offset, offset + part.size()}, [](Range /*fresh*/) {});
  pass_on(part.size(), [=, stored = StoredChunk(part)](Task& task, std::uint64_t /*nexus*/) {
    task.on_data(direction, offset, stored.view());
  });
}

void HeldConnect::on_gap(Direction direction, Range range, bool snapped) {
  pass_on(0, [=](Task& task, std::uint64_t /*nexus*/) { task.on_gap(direction, range, snapped); });
}

void HeldConnect::on_damage(Direction direction, Range range, Warning fault) {
  damaged_ = true;
  pass_on(fault.message.size(),
          [=](Task& task, std::uint64_t /*nexus*/) { task.on_damage(direction, range, fault); });
}

void HeldConnect::on_wire(const WirePiece& piece) {
  pass_on(piece.bytes.size(), [piece, bytes = std::vector(piece.bytes.begin(), piece.bytes.end())](
                                  Task& task, std::uint64_t nexus) {
    WirePiece copy = piece;
    copy.nexus = nexus;
    copy.bytes = bytes;
    task.on_wire(copy);
  });
}

void HeldConnect::pass_on(std::size_t bytes, Call call) {
  constexpr std::size_t most_held_bytes = 16384;
  constexpr std::size_t cost_of_a_call = 160;
  if (task_ != nullptr) return call(*task_, nexus_);
  held_bytes_ += bytes + cost_of_a_call;
  if (held_bytes_ <= most_held_bytes) calls_.push_back(std::move(call));
}

std::optional<ConnectData> HeldConnect::data() const {
  constexpr std::size_t end_of_names = 768;
  if (damaged_ || captured_.prefix_end() < end_of_names) return std::nullopt;
  return ConnectData::read(data_);
}

void HeldConnect::release_to(Task& task, std::uint64_t nexus) {
  task_ = &task;
  nexus_ = nexus;
  for (const Call& call : std::exchange(calls_, {})) call(task, nexus);
}

}  // namespace t10pi::transport::nvmeof
