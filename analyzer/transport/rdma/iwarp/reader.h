#pragma once

#include <memory>

#include "transport/rdma/shared.h"
#include "transport/transport.h"

namespace t10pi::transport::rdma::iwarp {

// Null if the stream cannot be iWARP.
std::unique_ptr<StreamReader> open_stream(const std::shared_ptr<Shared>& shared, const StreamOffer& offer);

}  // namespace t10pi::transport::rdma::iwarp
