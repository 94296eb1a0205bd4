#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "base/lru_map.h"
#include "transport/rdma/ib/management.h"
#include "transport/rdma/ib/pairing.h"
#include "transport/rdma/ib/queue_pair.h"

namespace t10pi::transport::rdma::ib {

// All queue pairs of a capture. It pairs the flows, by the connection manager's handshake or by their PSNs,
// and keeps to the limits on their number.
class Fabric {
 public:
  explicit Fabric(std::shared_ptr<Shared> shared) : shared_(std::move(shared)), reader_(shared_->context) {}

  void add(const net::Packet& carrier);
  void finish();

 private:
  // The source's address or LID, and then the destination's.
  using Hosts = std::array<std::uint64_t, 4>;
  struct Key {
    Hosts hosts{};
    std::uint32_t number = 0;  // The destination's queue pair, or the id of a connection request.
    bool operator==(const Key&) const = default;
  };
  struct KeyHash {
    std::size_t operator()(const Key& key) const;
  };

  // The packets that go to one queue pair.
  struct Flow {
    Flow(const Key& own_key, const net::Flow& between, std::uint64_t number, Budget& budget)
        : key(own_key), ends(between), serial(number), memory(budget) {}

    Key key;
    net::Flow ends;
    std::uint64_t serial;
    std::shared_ptr<QueuePair> queue_pair;  // Empty while its packets are held.
    net::Side side = 0;
    Flow* partner = nullptr;
    std::optional<std::uint32_t> request_id;
    PairingClues clues;
    std::vector<StoredPacket> held;
    Budget::Share memory;
  };

  static Hosts hosts_of(const net::Packet& carrier);
  static Hosts reversed(const Hosts& hosts) { return {hosts[2], hosts[3], hosts[0], hosts[1]}; }

  void manage(const net::Packet& carrier, const Packet& packet);
  void connect(const net::Packet& carrier, const Packet& request, const Packet& reply);
  Flow& open_flow(const Key& key, const net::Flow& ends);
  void forget(Flow& flow);

  void add_unpaired(Flow& flow, const Packet& packet);
  [[nodiscard]] std::vector<Flow*> opposites_of(const Flow& flow) const;
  [[nodiscard]] Flow* find_partner(const Flow& flow) const;
  void pair(Flow& one, Flow& other);
  void stop_holding(Flow& flow);
  void release(Flow& one, Flow* other);

  template <typename Action>
  void with(const std::shared_ptr<QueuePair>& queue_pair, Action action);
  void sweep();

  std::shared_ptr<Shared> shared_;
  PacketReader reader_;
  LruMap<Key, Flow, KeyHash> flows_;
  LruMap<Key, StoredPacket, KeyHash> requests_;
  std::map<std::pair<Hosts, std::uint64_t>, Flow*> unpaired_;    // With the serial.
  std::map<std::uint64_t, Flow*> holding_;                       // By serial.
  std::map<std::uint64_t, std::shared_ptr<QueuePair>> stalled_;  // By connection.
  std::set<std::uint64_t> behind_;                               // Those of them that carry storage.
  std::uint64_t last_serial_ = 0;
  std::size_t packets_since_sweep_ = 0;
  Moment now_;
};

}  // namespace t10pi::transport::rdma::ib
