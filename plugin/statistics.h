#pragma once

#include "session.h"
#include "wireshark.h"

// The tree behind Statistics > T10 Protection Information and `tshark -z t10pi,tree`.
namespace t10pi::plugin {

void register_statistics();
// Counts the commands whose result the session has just shown.
void count_frame(const Session& session, packet_info* pinfo);

}  // namespace t10pi::plugin
