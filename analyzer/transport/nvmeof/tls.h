#pragma once

#include "base/bytes.h"

// Enough of TLS to say that a connection uses it.
namespace t10pi::transport::nvmeof {

bool begins_tls_handshake(Bytes segment);
// Whether a segment holds whole records and nothing else, as chance bytes do not.
bool is_tls_records(Bytes segment);
// Whether a ClientHello offers one of NVMe's pre-shared keys, whose identities are in the clear.
bool offers_nvme_key(Bytes segment);

}  // namespace t10pi::transport::nvmeof
