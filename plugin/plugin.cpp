// The entry points, and the life of a session between Wireshark's callbacks.

#include <exception>
#include <memory>

#include "capture/wiretap_link.h"
#include "preferences.h"
#include "report/wording.h"
#include "session.h"
#include "statistics.h"
#include "tree.h"
#include "wireshark.h"

namespace t10pi::plugin {
namespace {

int protocol_id = -1;
std::unique_ptr<Session> analysis;
std::optional<FrameMark> last_frame;  // Of the latest file that was read to its end.

// A session that threw cannot be trusted further, and its silence must not pass for a clean capture.
template <typename Work>
void guarded(Work work) noexcept {
  try {
    work();
  } catch (const std::exception& error) {
    analysis.reset();
    report_failure("t10pi stopped, and checks no more of this capture: %s", error.what());
  }
}

Nanoseconds nanoseconds(const nstime_t& time) {
  // Unsigned, because a damaged file can hold any time.
  return static_cast<Nanoseconds>(static_cast<std::uint64_t>(time.secs) * 1'000'000'000 +
                                  static_cast<std::uint64_t>(time.nsecs));
}

int dissect(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  const unsigned size = tvb_captured_length(tvb);
  if (!analysis || pinfo->rec->rec_type != REC_TYPE_PACKET || size == 0) return 0;
  const Bytes bytes{tvb_get_ptr(tvb, 0, static_cast<int>(size)), size};
  const unsigned wire_length = tvb_reported_length(tvb);
  const Detail detail = wanted_detail(tree);
  const Outline* outline = nullptr;
  guarded([&] {
    const wtap_packet_header& header = pinfo->rec->rec_header.packet_header;
    const std::optional<LinkType> link = capture::link_of(header);
    if (!link) return;
    Frame frame{pinfo->num, nanoseconds(pinfo->abs_ts), *link, bytes, wire_length};
    if ((pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID) != 0) {
      frame.interface = header.interface_id;
      frame.interfaces = described_interfaces(pinfo);
    }
    outline = &analysis->dissect(frame, PINFO_FD_VISITED(pinfo), detail);
  });
  if (outline == nullptr) return 0;

  count_frame(*analysis, pinfo);
  if (outline->items.empty()) return 0;
  write_outline(*outline, tvb, pinfo, tree);
  return static_cast<int>(size);
}

void open_capture() {
  guarded([] { analysis = std::make_unique<Session>(preferred_options(), last_frame); });
}

void end_first_pass() {
  if (analysis) guarded([] { analysis->end_first_pass(); });
}

void warn_of(const Unshown& unshown) {
  if (unshown.revisions != 0) {
    g_printerr("t10pi: only tshark -2 can show how the end of the capture revised %s\n",
               report::counted(unshown.revisions, "command").c_str());
  }
  if (unshown.intervals + unshown.unverified + unshown.findings == 0) return;
  g_printerr(
      "t10pi: only tshark -2 can show what the end of the capture settled: %s checked, %s unverified, %s\n",
      report::counted(unshown.intervals, "interval").c_str(), report::grouped(unshown.unverified).c_str(),
      report::counted(unshown.findings, "finding").c_str());
}

void close_capture() {
  if (!analysis) return;
  guarded([] {
    last_frame = analysis->last_frame();
    warn_of(analysis->end_single_pass());
  });
  analysis.reset();
}

void register_all() {
  protocol_id = register_protocol();
  register_preferences(protocol_id);
  register_statistics();
  register_init_routine(open_capture);
  register_postseq_cleanup_routine(end_first_pass);
  register_cleanup_routine(close_capture);
}

// Wireshark's own iSCSI and FCP dissectors lose some of the data, so the engine reads whole frames instead.
void hand_off() { register_postdissector(create_dissector_handle(dissect, protocol_id)); }

}  // namespace
}  // namespace t10pi::plugin

T10PI_EXPORT const char plugin_version[] = T10PI_VERSION;
T10PI_EXPORT const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
T10PI_EXPORT const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

T10PI_EXPORT void plugin_register() {
  static const proto_plugin plugin{t10pi::plugin::register_all, t10pi::plugin::hand_off};
  proto_register_plugin(&plugin);
}

T10PI_DESCRIBE_PLUGIN
