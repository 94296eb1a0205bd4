#include "transport/transports.h"

#include <fmt/core.h>

#include <set>

#include "net/tcp_table.h"
#include "transport/fc/fibre_channel.h"
#include "transport/iscsi/connection.h"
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
        tcp([this](const net::Flow& flow) { return make_storage_stream(flow, transports, context); },
            listener) {
    context.others_are_behind = [this] { return tcp.others_are_stalled(); };
  }

  void report_unreadable(net::Content content, LinkType link) {
    if (reported.size() >= most_unreadable_kinds || !reported.emplace(content, link).second) return;
    const auto kind =
        content == net::Content::cut_headers ? WarningKind::snap_length : WarningKind::unreadable_frame;
    context.listener.on_warning({kind, now, why_unreadable(content, link)});
  }

  Context context;
  iscsi::Sessions sessions{context};
  iscsi::Iscsi iscsi{sessions};
  fc::FibreChannel fibre_channel{context};
  // iSCSI is last, as it would also find its PDUs inside another protocol.
  std::vector<Transport*> transports{&fibre_channel, &iscsi};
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
    case net::Content::unknown_link_type:
    case net::Content::encrypted:
    case net::Content::fragment:
    case net::Content::cut_headers: parts.report_unreadable(packet.content, frame.link); break;
    default:
      for (Transport* transport : parts.transports) transport->on_packet(packet);
  }
}

bool Transports::drop_oldest_command() {
  bool dropped = false;
  for (Transport* transport : parts_->transports) dropped |= transport->drop_oldest_command();
  return dropped;
}

void Transports::finish() {
  parts_->context.capture_has_ended = true;
  parts_->tcp.finish(parts_->now);
  for (Transport* transport : parts_->transports) transport->finish();
  parts_->context.capture_has_ended = false;
}

}  // namespace t10pi::transport
