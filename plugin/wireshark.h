#pragma once

// Wireshark's headers, and all that differs between its versions.
//
// Its exceptions are longjmp. No object with a destructor may be live across a tvb_* or proto_tree_* call,
// and no C++ exception may leave a callback.

#include <epan/expert.h>
#include <epan/packet.h>
#include <epan/prefs.h>
#include <epan/stats_tree.h>
#include <epan/tap.h>
#include <wiretap/wtap.h>
#include <ws_version.h>
#include <wsutil/report_message.h>

#define T10PI_WIRESHARK_SINCE(major, minor) \
  (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major) * 100 + (minor))

#define T10PI_EXPORT extern "C" __attribute__((visibility("default")))

#if T10PI_WIRESHARK_SINCE(4, 4)
#include <wsutil/plugins.h>
#define T10PI_DESCRIBE_PLUGIN \
  T10PI_EXPORT uint32_t plugin_describe() { return WS_PLUGIN_DESC_DISSECTOR; }
#else
#define T10PI_DESCRIBE_PLUGIN
#endif
