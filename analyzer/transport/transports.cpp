#include "transport/transports.h"

#include <fmt/core.h>

#include <utility>
#include <vector>

#include "net/fragments.h"
#include "net/slice_watch.h"
#include "net/tcp_table.h"
#include "net/time_merger.h"
#include "transport/fc/fibre_channel.h"
#include "transport/iscsi/connection.h"
#include "transport/iser/iser.h"
#include "transport/nvmeof/rdma_service.h"
#include "transport/nvmeof/tcp_transport.h"
#include "transport/rdma/rdma.h"
#include "transport/srp/srp.h"
#include "transport/storage_stream.h"

namespace t10pi::transport {
namespace {

struct Unreadable {
  std::string_view kind;
  std::string message;
};

Unreadable describe_unreadable(net::Content content, std::uint16_t code) {
  constexpr std::string_view advice = "capture where that header is not yet added, or filter them out";
  switch (content) {
    case net::Content::unknown_link_type:
      return {"link_type",
              fmt::format("Frames of link type {} cannot be read; capture on an Ethernet interface.", code)};
    case net::Content::unknown_ether_type:
      return {"ether_type",
              fmt::format("Frames of EtherType {:04X}h cannot be read, and may hold storage traffic; {}.",
                          code, advice)};
    case net::Content::unknown_ip_tunnel:
      return {"tunnel",
              fmt::format("Packets of IP protocol {} are a tunnel that cannot be read; {}.", code, advice)};
    case net::Content::unknown_udp_tunnel:
      return {"tunnel",
              fmt::format("Packets to UDP port {} are a tunnel that cannot be read; {}.", code, advice)};
    case net::Content::ipsec:
      return {"ipsec", "Traffic under IPsec cannot be read; capture it in the clear."};
    case net::Content::macsec:
      return {"macsec", "Traffic under MACsec cannot be read; capture it in the clear."};
    default:
      return {"tunnel", fmt::format("Frames with so many headers around them cannot be read; {}.", advice)};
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

  void take(const Frame& frame, std::int64_t moved) {
    now = {frame.number, frame.time, moved};
    net::Packet packet = net::decode(frame, moved);
    // A tunnel may carry fragments in fragments.
    while (packet.content == net::Content::fragment) {
      const std::optional<net::Packet> whole = reassembler.add(packet);
      if (!whole) return;
      packet = *whole;
    }
    if (net::ends_with_its_length(packet.content)) slices.mend(packet);
    if (packet.content == net::Content::tcp) {
      if (tcp.add(packet)) watch_time();
    } else if (net::is_unreadable(packet.content)) {
      report_unreadable(packet);
    } else if (packet.content != net::Content::other) {
      watch_time();
      for (Transport* transport : transports) transport->on_packet(packet);
    }
  }

  // Only the order of storage traffic matters.
  void watch_time() {
    if (now.time > latest.time) latest = now;
    const Nanoseconds back = elapsed(now, latest);
    if (back <= net::clock_jitter || now.time <= 0 || std::exchange(warned_of_time, true)) return;
    context.listener.on_disorder();
    context.listener.on_warning(
        {WarningKind::time_order, now,
         fmt::format("Time runs backwards by {:.3f} s from frame {}, so nothing is claimed that rests on the "
                     "order of commands. Sort the capture with reordercap.",
                     static_cast<double>(back) / 1e9, latest.frame)});
  }

  void report_unreadable(const net::Packet& packet) {
    if (packet.content == net::Content::cut_headers) {
      context.listener.on_unread_frames("cut_headers", 1);
      if (std::exchange(warned_of_cut_headers, true)) return;
      context.listener.on_warning({WarningKind::snap_length, now,
                                   "The snap length cut frames inside their headers; capture with -s 0."});
      return;
    }
    if (const std::pair kind{packet.content, packet.code}; std::exchange(last_unreadable, kind) != kind) {
      unreadable = describe_unreadable(packet.content, packet.code);
    }
    context.unread.add(unreadable.kind, now, unreadable.message);
  }

  void report_fragments(Moment seen, std::uint64_t frames) {
    context.unread.add("ip_fragment", seen,
                       "IP fragments cannot be read where the capture lacks the rest of their datagram. "
                       "Capture without a port filter, or raise the MTU of the mirror's path.",
                       frames);
  }

  Context context;
  iscsi::Sessions sessions{context};
  iscsi::Iscsi iscsi{sessions};
  fc::FibreChannel fibre_channel{context};
  iser::Iser iser{sessions};
  srp::Srp srp{context};
  nvmeof::TcpTransport nvme_tcp{context};
  nvmeof::RdmaService nvme_rdma{context};
  std::unique_ptr<Transport> rdma = rdma::make_transport(context, {&iser, &srp, &nvme_rdma});
  // iSCSI is last, as it would also find its PDUs inside another protocol.
  std::vector<Transport*> transports{rdma.get(), &fibre_channel, &nvme_tcp, &iscsi};
  net::TcpTable tcp;
  net::SliceWatch slices;
  net::Reassembler reassembler{[this](Moment seen, std::uint64_t frames) { report_fragments(seen, frames); }};
  net::TimeMerger merger{[this](const Frame& frame, std::int64_t moved) { take(frame, moved); }};
  Moment now;
  Moment latest;
  std::pair<net::Content, std::uint16_t> last_unreadable;
  Unreadable unreadable;  // Its words.
  bool warned_of_time = false;
  bool warned_of_cut_headers = false;
};

Transports::Transports(Listener& listener, bool wants_wire)
    : parts_(std::make_unique<Parts>(listener, wants_wire)) {}

Transports::~Transports() = default;

void Transports::feed(const Frame& frame) { parts_->merger.feed(frame); }

bool Transports::drop_oldest_command() {
  bool dropped = false;
  for (Transport* transport : parts_->transports) dropped |= transport->drop_oldest_command();
  return dropped;
}

void Transports::finish() {
  parts_->merger.flush();
  parts_->reassembler.finish();
  parts_->context.capture_has_ended = true;
  parts_->tcp.finish(parts_->now);
  for (Transport* transport : parts_->transports) transport->finish();
  parts_->context.capture_has_ended = false;
}

}  // namespace t10pi::transport
