#pragma once

#include <memory>
#include <vector>

#include "transport/transport.h"

namespace t10pi::transport {

struct Context;

namespace rdma {

class Service;

// RoCE, InfiniBand and iWARP. The services are asked in turn which protocol a connection carries, and must
// outlive the transport.
std::unique_ptr<Transport> make_transport(Context& context, std::vector<Service*> services);

}  // namespace rdma
}  // namespace t10pi::transport
