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

#if !T10PI_WIRESHARK_SINCE(4, 7)
#include <cfile.h>
#endif

#define T10PI_EXPORT extern "C" __attribute__((visibility("default")))

#if T10PI_WIRESHARK_SINCE(4, 4)
#include <wsutil/plugins.h>
#define T10PI_DESCRIBE_PLUGIN \
  T10PI_EXPORT uint32_t plugin_describe() { return WS_PLUGIN_DESC_DISSECTOR; }
#else
#define T10PI_DESCRIBE_PLUGIN
#endif

namespace t10pi::plugin {

#if T10PI_WIRESHARK_SINCE(4, 4)
using BoolPreference = bool;
#else
using BoolPreference = gboolean;
#endif

// How many interfaces the file has described so far, or 0 if that cannot be told. Wireshark has no call for
// it, and tells an interface without a name from a missing one in no way. So this relies on a session's first
// member being its provider, in those series where that was tested.
inline unsigned described_interfaces([[maybe_unused]] const packet_info* pinfo) {
#if T10PI_WIRESHARK_SINCE(4, 7)
  return 0;
#else
  if (pinfo->epan == nullptr) return 0;
  const auto* provider = *reinterpret_cast<const packet_provider_data* const*>(pinfo->epan);
  if (provider == nullptr || provider->wth == nullptr) return 0;
  wtapng_iface_descriptions_t* descriptions = wtap_file_get_idb_info(provider->wth);
  const unsigned count = descriptions->interface_data->len;
  g_free(descriptions);
  return count;
#endif
}

}  // namespace t10pi::plugin
