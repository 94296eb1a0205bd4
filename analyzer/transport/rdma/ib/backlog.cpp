#include "transport/rdma/ib/backlog.h"

#include <algorithm>

namespace t10pi::transport::rdma::ib {
namespace {

constexpr std::size_t slot_footprint = 256;
constexpr std::size_t most_slots_examined = 256;

}  // namespace

Backlog::Slot& Backlog::slot_at(Index index, Arrival now) {
  const auto later = slots_.lower_bound(index);
  if (later != slots_.end() && later->first == index) return later->second;
  memory_.grow(slot_footprint);
  const std::uint64_t sent_by = later == slots_.end() ? now.count : later->second.sent_by;
  return slots_.emplace_hint(later, index, Slot{sent_by, now})->second;
}

std::optional<Warning> Backlog::add_request(Index index, const Packet& packet, Arrival now) {
  Slot& slot = slot_at(index, now);
  if (slot.packet && packet.payload.damage) return packet.payload.fault();
  if (slot.is_sound()) return std::nullopt;
  std::optional<Warning> fault;
  if (slot.packet) {
    fault = slot.packet->payload.view().fault();
    memory_.shrink(slot.packet->payload.footprint());
  }
  memory_.grow(slot.packet.emplace(packet).payload.footprint());
  return fault;
}

void Backlog::add_response(Index index, const Packet& packet) {
  memory_.grow(responses_.emplace(index, packet)->second.payload.footprint());
}

void Backlog::acknowledge(Index end, Index next, Arrival now) {
  if (end <= acknowledged_) return;
  for (auto slot = slots_.lower_bound(acknowledged_); slot != slots_.end() && slot->first <= end; ++slot)
    slot->second.since = now;
  acknowledged_ = end;
  if (end > std::max(next, this->end())) slot_at(end - 1, now);
}

Backlog::Slot Backlog::pop() {
  Slot slot = std::move(slots_.begin()->second);
  slots_.erase(slots_.begin());
  memory_.shrink(slot_footprint + (slot.packet ? slot.packet->payload.footprint() : 0));
  return slot;
}

std::optional<StoredPacket> Backlog::pop_response(Index end) {
  if (responses_.empty() || responses_.begin()->first >= end) return std::nullopt;
  StoredPacket packet = std::move(responses_.begin()->second);
  responses_.erase(responses_.begin());
  memory_.shrink(packet.payload.footprint());
  return packet;
}

bool Backlog::bears_out_front(const PathMtu& mtu) const {
  const Header& header = front().packet->header;
  if (header.operation != Operation::read_request) return header.operation != Operation::other_request;
  const Index end = front_index() + mtu.packets_of(header.target.length);
  const auto next_request = std::find_if(std::next(slots_.begin()), slots_.end(),
                                         [](const auto& entry) { return entry.second.packet.has_value(); });
  return end <= acknowledged_ && (next_request == slots_.end() || end <= next_request->first);
}

bool Backlog::is_whole_until(std::uint64_t count, Index next, const PathMtu& mtu) const {
  std::size_t examined = 0;
  for (const auto& [index, slot] : slots_) {
    if (++examined > most_slots_examined) return false;
    if (index < next) continue;
    if (index > next || !slot.packet) return false;
    if (slot.sent_by > count) break;
    const Header& header = slot.packet->header;
    next += header.operation == Operation::read_request ? mtu.packets_of(header.target.length) : 1;
  }
  return true;
}

}  // namespace t10pi::transport::rdma::ib
