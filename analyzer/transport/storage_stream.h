#pragma once

#include <memory>
#include <span>

#include "transport/events.h"
#include "transport/transport.h"

namespace t10pi::transport {

// The handler for a new TCP connection: it finds out by content which transport, if any, that belongs to.
// The earlier ones in the list get each segment first.
std::unique_ptr<net::StreamHandler> make_storage_stream(const net::Flow& first_side,
                                                        std::span<Transport* const> transports,
                                                        Context& context);

}  // namespace t10pi::transport
