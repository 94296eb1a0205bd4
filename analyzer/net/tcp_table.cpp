#include "net/tcp_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <vector>

namespace t10pi::net {
namespace {

constexpr std::size_t packets_between_sweeps = 64;
constexpr Nanoseconds idle_time = 1'000'000'000;

std::array<std::uint64_t, 3> words_of(const Endpoint& end) {
  const auto address = std::bit_cast<std::array<std::uint64_t, 2>>(end.address);
  return {address[0], address[1], end.port};
}

}  // namespace

std::size_t TcpTable::FlowHash::operator()(const Flow& flow) const {
  const auto from = words_of(flow.source);
  const auto to = words_of(flow.destination);
  return mix_hash(mix_hash(mix_hash(from[0], from[2] << 48U | to[2] << 32U), to[0]),
                  mix_hash(0, from[1]) ^ to[1]);
}

bool TcpTable::add(const Packet& packet) {
  const Flow& flow = packet.flow;
  const bool from_lower = words_of(flow.source) < words_of(flow.destination);
  Entry* entry = entry_for(packet, from_lower ? flow : flow.reversed(), from_lower);
  if (entry == nullptr) return false;

  TcpConnection& connection = entry->connection;
  current_ = &connection;
  connection.add(from_lower == entry->opened_by_lower ? 0 : 1, packet);
  keep_to_limits(connection, packet.payload.seen);
  track_stall(connection);
  if (!stalled_.empty()) give_up_on_idle_holes(packet.payload.seen);
  return connection.carries_storage();
}

void TcpTable::finish(Moment when) {
  while (!connections_.empty()) {
    close(connections_.oldest().second.connection, when);
    connections_.erase(connections_.oldest().first);
  }
}

TcpTable::Entry* TcpTable::entry_for(const Packet& packet, const Flow& key, bool from_lower) {
  const TcpHeader& header = packet.tcp;
  const Moment now = packet.payload.seen;
  const bool can_open = !header.rst && (header.syn || !packet.payload.empty() || packet.cut != 0);
  if (Entry* entry = connections_.find(key)) {
    if (!can_open || entry->connection.accepts(from_lower == entry->opened_by_lower ? 0 : 1, packet))
      return entry;
    close(entry->connection, now);
  } else if (!can_open) {
    return nullptr;
  } else if (connections_.size() >= limits::connections) {
    TcpConnection& oldest = connections_.oldest().second.connection;
    if (oldest.is_open()) {
      warn_once(warned_of_connections_, now,
                fmt::format("More than {} TCP connections are open; those idle the longest are dropped.",
                            limits::connections));
    }
    close(oldest, now);
    connections_.erase(connections_.oldest().first);
  }
  return &connections_.emplace(key, from_lower, make_handler_(packet.flow), waiting_bytes_);
}

void TcpTable::close(TcpConnection& connection, Moment when) {
  current_ = &connection;
  connection.close(when);
  stalled_.erase(&connection);
}

void TcpTable::keep_to_limits(TcpConnection& connection, Moment now) {
  if (connection.waiting_bytes() == 0) return;
  if (connection.waiting_bytes() <= limits::out_of_order_bytes_per_stream && !waiting_bytes_.exhausted())
    return;
  if (connection.carries_storage()) {
    warn_once(
        warned_of_bytes_, now,
        fmt::format("More than {} MiB of a connection, or {} MiB in all, wait behind TCP holes; the holes "
                    "are taken as lost.",
                    limits::out_of_order_bytes_per_stream / limits::mebibyte,
                    limits::out_of_order_bytes / limits::mebibyte));
  }
  connection.give_up_on_all_holes();
}

// A connection that has gone quiet gets no further frame to end its wait.
void TcpTable::give_up_on_idle_holes(Moment now) {
  if (++packets_since_sweep_ < packets_between_sweeps + stalled_.size()) return;
  packets_since_sweep_ = 0;
  std::vector<TcpConnection*> idle;
  std::ranges::copy_if(stalled_, std::back_inserter(idle), [&](const TcpConnection* each) {
    return elapsed(each->last_seen(), now) >= idle_time;
  });
  std::ranges::sort(idle, {}, [](const TcpConnection* each) { return each->last_seen().order(); });
  for (TcpConnection* connection : idle) {
    current_ = connection;
    connection->give_up_on_lost_holes();
    track_stall(*connection);
  }
}

void TcpTable::track_stall(TcpConnection& connection) {
  if (connection.is_behind() && connection.carries_storage()) {
    stalled_.insert(&connection);
  } else if (!stalled_.empty()) {
    stalled_.erase(&connection);
  }
}

void TcpTable::warn_once(bool& warned, Moment now, std::string message) {
  if (!std::exchange(warned, true))
    warnings_.on_warning({WarningKind::limit_reached, now, std::move(message)});
}

}  // namespace t10pi::net
