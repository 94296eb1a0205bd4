#pragma once

#include <functional>
#include <memory>
#include <unordered_set>

#include "base/limits.h"
#include "base/lru_map.h"
#include "base/warning.h"
#include "net/tcp_connection.h"

namespace t10pi::net {

// All TCP connections of a capture, within the limits on their number and on out-of-order bytes.
// VLANs and tunnels play no part in a connection's identity: a mirror may show it under several.
class TcpTable {
 public:
  // Takes the flow of side 0.
  using HandlerFactory = std::function<std::unique_ptr<StreamHandler>(const Flow&)>;

  TcpTable(HandlerFactory make_handler, WarningSink& warnings)
      : make_handler_(std::move(make_handler)), warnings_(warnings) {}

  // True if its connection carries storage traffic.
  bool add(const Packet& packet);
  void finish(Moment when);

  // For a handler that is being called: whether another storage connection is behind with its events.
  [[nodiscard]] bool others_are_stalled() const { return stalled_.size() > stalled_.count(current_); }

 private:
  struct FlowHash {
    std::size_t operator()(const Flow& flow) const;
  };
  struct Entry {
    Entry(bool first_side_is_lower, std::unique_ptr<StreamHandler> handler, Budget& budget)
        : opened_by_lower(first_side_is_lower), connection(std::move(handler), budget) {}
    bool opened_by_lower;
    TcpConnection connection;
  };

  Entry* entry_for(const Packet& packet, const Flow& key, bool from_lower);
  void close(TcpConnection& connection, Moment when);
  void keep_to_limits(TcpConnection& connection, Moment now);
  void give_up_on_idle_holes(Moment now);
  void track_stall(TcpConnection& connection);
  void warn_once(bool& warned, Moment now, std::string message);

  HandlerFactory make_handler_;
  WarningSink& warnings_;
  Budget waiting_bytes_{limits::out_of_order_bytes};
  LruMap<Flow, Entry, FlowHash> connections_;
  std::unordered_set<TcpConnection*> stalled_;
  TcpConnection* current_ = nullptr;
  std::size_t packets_since_sweep_ = 0;
  bool warned_of_connections_ = false;
  bool warned_of_bytes_ = false;
};

}  // namespace t10pi::net
