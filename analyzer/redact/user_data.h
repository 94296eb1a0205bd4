#pragma once

#include "redact/evidence.h"
#include "redact/removed.h"
#include "redact/secret.h"
#include "redact/traffic/traffic.h"

namespace t10pi::redact {

// Writes filler and PI for the blocks of one direction into `payload`, which has the runs of the transfer.
void replace_user_data(const Secret& secret, const Evidence& evidence, const scan::WholeCommand& whole,
                       Direction direction, Payload& payload, Removed& removed);

}  // namespace t10pi::redact
