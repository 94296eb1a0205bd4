#include "transport/transports.h"

#include <fmt/core.h>

#include <set>

#include "net/tcp_table.h"
#include "transport/fc/fcp.h"
#include "transport/iscsi/sessions.h"
#include "transport/storage_stream.h"

namespace t10pi::transport {
namespace {

constexpr std::size_t most_unreadable_kinds = 16;

std::string why_unreadable(net::Content content, LinkType link) {
  switch (content) {
    case net::Content::unknown_link_type:
      return fmt::format("Frames of link type {} cannot be read; capture on an Ethernet interface.",
                         static_cast<int>(link));
    case net::Content::encrypted:
      return "Encrypted traffic (IPsec or MACsec) cannot be read; capture it in the clear.";
    case net::Content::fragment:
      return "IP fragments are not reassembled; raise the MTU of the path or the mirror.";
    default: return "The snap length cut frames inside their headers; capture with -s 0.";
  }
}

}  // namespace

struct Transports::Parts {
  Parts(Listener& listener, bool wants_wire)
      : context{listener, wants_wire},
        sessions(context),
        fcp(context),
        tcp([this](const net::Flow& flow) { return make_storage_stream(flow, sessions, fcp); }, listener) {
    sessions.others_are_behind = [this] { return tcp.others_are_stalled(); };
  }

  void report_unreadable(net::Content content, LinkType link) {
    if (reported.size() >= most_unreadable_kinds || !reported.emplace(content, link).second) return;
    const auto kind =
        content == net::Content::cut_headers ? WarningKind::snap_length : WarningKind::unreadable_frame;
    context.listener.on_warning({kind, now, why_unreadable(content, link)});
  }

  Context context;
  iscsi::Sessions sessions;
  fc::Unwrapper unwrapper;
  fc::Fcp fcp;
  net::TcpTable tcp;
  std::set<std::pair<net::Content, LinkType>> reported;
  Moment now;
};

Transports::Transports(Listener& listener, bool wants_wire)
    : parts_(std::make_unique<Parts>(listener, wants_wire)) {}

Transports::~Transports() = default;

void Transports::feed(const Frame& frame) {
  Parts& parts = *parts_;
  parts.now = {frame.number, frame.time};
  const net::Packet packet = net::decode(frame);
  switch (packet.content) {
    case net::Content::other: break;
    case net::Content::tcp: parts.tcp.add(packet); break;
    case net::Content::fcoe:
    case net::Content::fc:
    case net::Content::fc_with_delimiters:
      if (const auto raw = parts.unwrapper.unwrap(packet)) parts.fcp.on_frame(*raw);
      break;
    case net::Content::unknown_link_type:
    case net::Content::encrypted:
    case net::Content::fragment:
    case net::Content::cut_headers: parts.report_unreadable(packet.content, frame.link); break;
  }
}

bool Transports::drop_oldest_command() {
  const bool dropped = parts_->sessions.tasks.drop_oldest();
  return parts_->fcp.drop_oldest_command() || dropped;
}

void Transports::finish() {
  parts_->tcp.finish(parts_->now);
  parts_->sessions.tasks.finish();
  parts_->fcp.finish();
}

}  // namespace t10pi::transport
