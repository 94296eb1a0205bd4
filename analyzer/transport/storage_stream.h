#pragma once

#include <memory>

#include "net/endpoint.h"
#include "net/stream_handler.h"

namespace t10pi::transport {

namespace fc {
class Fcp;
}
namespace iscsi {
struct Sessions;
}

// The handler for a new TCP connection: it finds out by content whether that is iSCSI, FCIP or neither.
std::unique_ptr<net::StreamHandler> make_storage_stream(const net::Flow& first_side,
                                                        iscsi::Sessions& sessions, fc::Fcp& fcp);

}  // namespace t10pi::transport
