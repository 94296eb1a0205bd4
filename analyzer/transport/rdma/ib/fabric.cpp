#include "transport/rdma/ib/fabric.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace t10pi::transport::rdma::ib {
namespace {

constexpr std::size_t most_flows = 2 * limits::connections;
constexpr std::size_t most_open_requests = 4096;
constexpr std::size_t most_opposites = 256;
// How long a flow waits for its partner before it is read alone.
constexpr std::size_t most_held_packets = 1024;
constexpr Nanoseconds longest_hold = 10'000'000'000;
constexpr std::size_t sweep_period = 64;

// The UDP ports say nothing of who is talking.
net::Flow ends_of(const net::Packet& carrier) {
  net::Flow ends = carrier.flow;
  if (carrier.content != net::Content::infiniband) ends.source.port = ends.destination.port = 0;
  return ends;
}

// IP over InfiniBand begins with an EtherType and two bytes of zeros.
bool carries_tcp(const Packet& packet) {
  const Operation operation = packet.header.operation;
  const Bytes start = packet.start();
  if ((operation != Operation::send && operation != Operation::datagram) || !packet.header.is_first ||
      start.size() < 24)
    return false;
  constexpr std::uint8_t tcp = 6;
  return (be32(start, 0) == 0x0800'0000 && start[13] == tcp) ||
         (be32(start, 0) == 0x86DD'0000 && start[10] == tcp);
}

}  // namespace

std::size_t Fabric::KeyHash::operator()(const Key& key) const {
  const auto& [a, b, c, d] = key.hosts;
  return mix_hash(mix_hash(mix_hash(key.number, a), c), mix_hash(0, b) ^ d);
}

Fabric::Hosts Fabric::hosts_of(const net::Packet& carrier) {
  const auto& [source, destination] = carrier.flow;
  if (carrier.content == net::Content::infiniband) return {0, source.port, 0, destination.port};
  return std::bit_cast<Hosts>(std::array{source.address, destination.address});
}

// Every call that can make a queue pair report goes through here.
template <typename Action>
void Fabric::with(const std::shared_ptr<QueuePair>& queue_pair, Action action) {
  const std::uint64_t id = queue_pair->connection().id();
  if (!stalled_.empty()) {
    stalled_.erase(id);
    behind_.erase(id);
  }
  shared_->others_behind = !behind_.empty();
  action(*queue_pair);
  if (!queue_pair->is_stalled()) return;
  stalled_.emplace(id, queue_pair);
  if (queue_pair->connection().carries_storage()) behind_.insert(id);
  shared_->others_behind = !behind_.empty();
}

void Fabric::add(const net::Packet& carrier) {
  const Packet* packet = reader_.read(carrier);
  if (packet == nullptr) return;
  now_ = carrier.payload.seen;
  if (carrier.content == net::Content::infiniband && carries_tcp(*packet)) {
    shared_->context.unread.add(
        "ipoib", now_, "TCP over InfiniBand (IPoIB) is not read from InfiniBand frames, and may hold iSCSI.");
  }
  if (packet->header.operation == Operation::datagram) return manage(carrier, *packet);

  const Key key{hosts_of(carrier), packet->header.queue_pair};
  Flow* flow = flows_.find(key);
  if (flow != nullptr && flow->queue_pair && !flow->queue_pair->accepts(flow->side, *packet)) flow = nullptr;
  if (flow == nullptr) flow = &open_flow(key, ends_of(carrier));
  if (flow->partner != nullptr) {
    with(flow->queue_pair, [&](QueuePair& queue_pair) { queue_pair.add(flow->side, *packet); });
  } else {
    flow->clues.note(packet->header, carrier.content == net::Content::roce_v2 ? carrier.flow.source.port : 0);
    add_unpaired(*flow, *packet);
  }
  if (!stalled_.empty() || !holding_.empty()) sweep();
}

void Fabric::manage(const net::Packet& carrier, const Packet& packet) {
  if (packet.header.queue_pair != management_queue_pair) return;
  const auto message = read_management(packet.start());
  if (!message) return;
  const Hosts hosts = hosts_of(carrier);
  if (message->kind == ManagementMessage::Kind::request) {
    const Key key{hosts, message->request_id};
    if (!packet.payload.damage || requests_.find(key) == nullptr) requests_.emplace(key, packet);
    requests_.trim(most_open_requests);
  } else if (message->kind == ManagementMessage::Kind::reply) {
    const StoredPacket* request = requests_.find({reversed(hosts), message->request_id});
    // A better copy will follow, unless every ICRC is wrong.
    if (request != nullptr && (!packet.payload.damage || request->payload.view().damage))
      connect(carrier, request->view(), packet);
  } else if (Flow* flow = flows_.find({hosts, message->queue_pair});
             flow != nullptr && !packet.payload.damage) {
    stop_holding(*flow);
    with(flow->queue_pair, [&](QueuePair& queue_pair) { queue_pair.close(now_); });
  }
}

// `carrier` is the reply's.
void Fabric::connect(const net::Packet& carrier, const Packet& request, const Packet& reply) {
  const ManagementMessage asked = *read_management(request.start());
  const ManagementMessage given = *read_management(reply.start());
  const Key to_client{hosts_of(carrier), asked.queue_pair};
  const Key to_server{reversed(to_client.hosts), given.queue_pair};
  const Flow* known = flows_.find(to_server);
  const bool is_repeat =
      known != nullptr && known->request_id == asked.request_id && known->queue_pair->is_open();
  if (is_repeat || to_client == to_server) return;

  const net::Flow ends = ends_of(carrier).reversed();
  Flow& client = open_flow(to_server, ends);
  client.request_id = asked.request_id;
  pair(client, open_flow(to_client, ends.reversed()));
  client.queue_pair->set_up({given.first_psn, asked.first_psn}, asked.mtu,
                            !request.payload.damage && !reply.payload.damage);
  Connection& connection = client.queue_pair->connection();
  connection.handshake = {{asked.private_data.begin(), asked.private_data.end()},
                          {given.private_data.begin(), given.private_data.end()},
                          asked.is_native};
  for (const Packet* each : {&request, &reply}) {
    if (each->payload.raw != nullptr) connection.on_login_wire({each->payload.raw->piece});
  }
}

Fabric::Flow& Fabric::open_flow(const Key& key, const net::Flow& ends) {
  if (Flow* earlier = flows_.find(key)) forget(*earlier);
  if (flows_.size() >= most_flows) {
    Flow& oldest = flows_.oldest().second;
    if (!oldest.queue_pair || oldest.queue_pair->is_open()) {
      shared_->warn_of_limit(now_,
                             fmt::format("More than {} RDMA connections are open; those idle the longest "
                                         "are dropped.",
                                         limits::connections));
    }
    forget(oldest);
  }
  Flow& flow = flows_.emplace(key, key, ends, ++last_serial_, shared_->waiting_bytes);
  unpaired_.emplace(std::pair(key.hosts, flow.serial), &flow);
  return flow;
}

void Fabric::forget(Flow& flow) {
  stop_holding(flow);
  with(flow.queue_pair, [&](QueuePair& queue_pair) { queue_pair.close(now_); });
  unpaired_.erase({flow.key.hosts, flow.serial});
  if (flow.partner != nullptr) flows_.erase(Key(flow.partner->key));
  flows_.erase(Key(flow.key));
}

void Fabric::add_unpaired(Flow& flow, const Packet& packet) {
  if (Flow* partner = find_partner(flow)) pair(flow, *partner);
  if (flow.queue_pair)
    return with(flow.queue_pair, [&](QueuePair& queue_pair) { queue_pair.add(flow.side, packet); });
  flow.memory.grow(flow.held.emplace_back(packet).payload.footprint());
  holding_.emplace(flow.serial, &flow);
  if (flow.held.size() >= most_held_packets || flow.memory.exhausted()) stop_holding(flow);
}

// The unpaired flows that run the other way between the same hosts, the newest first.
std::vector<Fabric::Flow*> Fabric::opposites_of(const Flow& flow) const {
  const Hosts hosts = reversed(flow.key.hosts);
  std::vector<Flow*> opposites;
  auto entry = std::make_reverse_iterator(unpaired_.upper_bound({hosts, last_serial_}));
  for (; entry != unpaired_.rend() && entry->first.first == hosts && opposites.size() < most_opposites;
       ++entry) {
    if (entry->second != &flow) opposites.push_back(entry->second);
  }
  return opposites;
}

// The choice must be the only best one from both sides.
Fabric::Flow* Fabric::find_partner(const Flow& flow) const {
  const auto best_for = [this](const Flow& one) {
    Flow* best = nullptr;
    int highest = 0;
    for (Flow* other : opposites_of(one)) {
      const int kinship = one.clues.kinship(other->clues);
      if (kinship >= highest) best = kinship > highest ? other : nullptr;
      highest = std::max(highest, kinship);
    }
    return best;
  };
  Flow* partner = best_for(flow);
  return partner != nullptr && best_for(*partner) == &flow ? partner : nullptr;
}

// Where both have been read alone, the commands are with the initiator's.
void Fabric::pair(Flow& one, Flow& other) {
  const auto worth = [](const Flow& flow) {
    if (!flow.queue_pair || !flow.queue_pair->is_open()) return 0;
    return flow.queue_pair->connection().is_initiator(0) ? 2 : 1;
  };
  Flow& kept = worth(other) > worth(one) ? other : one;
  Flow& joining = &kept == &one ? other : one;
  if (worth(kept) == 0) {
    kept.queue_pair = std::make_shared<QueuePair>(shared_, kept.ends);
  } else {
    // It is ahead of the other, whose statuses may be for earlier holders of its tags.
    for (const net::Side side : {0U, 1U}) kept.queue_pair->connection().on_possible_loss(side);
  }
  if (joining.queue_pair) with(joining.queue_pair, [&](QueuePair& queue_pair) { queue_pair.close(now_); });
  joining.queue_pair = kept.queue_pair;
  joining.side = 1;
  kept.partner = &joining;
  joining.partner = &kept;
  for (const Flow* flow : {&one, &other}) unpaired_.erase({flow->key.hosts, flow->serial});
  release(kept, &joining);
}

void Fabric::stop_holding(Flow& flow) {
  if (flow.queue_pair) return;
  // A capture filter may have left the acknowledgements out. Then two flows that have no rival are a pair.
  const std::vector<Flow*> opposites = opposites_of(flow);
  if (opposites.size() == 1 && opposites_of(*opposites[0]).size() == 1 && !flow.clues.has_responses() &&
      !opposites[0]->clues.has_responses() && opposites[0]->clues.has_requests()) {
    return pair(flow, *opposites[0]);
  }
  flow.queue_pair = std::make_shared<QueuePair>(shared_, flow.ends);
  release(flow, nullptr);
}

void Fabric::release(Flow& one, Flow* other) {
  std::vector<std::pair<net::Side, StoredPacket>> packets;
  for (Flow* flow : {&one, other}) {
    if (flow == nullptr) continue;
    for (StoredPacket& packet : std::exchange(flow->held, {}))
      packets.emplace_back(flow->side, std::move(packet));
    flow->memory.shrink(flow->memory.size());
    holding_.erase(flow->serial);
  }
  std::ranges::sort(packets, {}, [](const auto& each) { return each.second.payload.view().seen.order(); });
  with(one.queue_pair, [&](QueuePair& queue_pair) {
    for (const auto& [side, packet] : packets) queue_pair.add(side, packet.view());
  });
}

// A connection that has gone quiet gets no further packet to end its wait.
void Fabric::sweep() {
  if (++packets_since_sweep_ < sweep_period + stalled_.size()) return;
  packets_since_sweep_ = 0;
  while (!holding_.empty()) {
    Flow& oldest = *holding_.begin()->second;
    if (elapsed(oldest.held.front().payload.view().seen, now_) < longest_hold) break;
    stop_holding(oldest);
  }
  for (const auto& [id, stalled] : std::map(stalled_))
    with(stalled, [&](QueuePair& queue_pair) { queue_pair.pass_time(now_); });
}

void Fabric::finish() {
  while (!holding_.empty()) stop_holding(*holding_.begin()->second);
  while (!flows_.empty()) forget(flows_.oldest().second);
}

}  // namespace t10pi::transport::rdma::ib
