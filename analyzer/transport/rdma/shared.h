#pragma once

#include <set>
#include <string>
#include <vector>

#include "base/budget.h"
#include "base/limits.h"
#include "transport/events.h"

namespace t10pi::transport::rdma {

class Service;

// What all RDMA connections of a capture share. Commands keep it alive, as their tables may go last.
struct Shared {
  Shared(Context& all_transports, std::vector<Service*> known)
      : context(all_transports), services(std::move(known)) {}

  void warn_of_limit(Moment seen, std::string message) {
    if (limits_reached.insert(message).second)
      context.listener.on_warning({WarningKind::limit_reached, seen, std::move(message)});
  }

  Context& context;
  std::vector<Service*> services;
  Budget waiting_bytes{limits::out_of_order_bytes};  // For their turn, or for the rest of a header.
  Budget kept_bytes{limits::out_of_order_bytes};     // For their command's end.
  Budget regions{limits::rdma_buffers};
  bool others_behind = false;  // A queue pair other than the one being read has packets waiting.
  std::set<std::string> limits_reached;
};

}  // namespace t10pi::transport::rdma
