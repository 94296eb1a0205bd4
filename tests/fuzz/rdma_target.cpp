// A record is a packet from its BTH on, or with the top bit of the options, a segment of an iWARP stream.
#include <algorithm>

#include "fuzz/seeds.h"
#include "fuzz/targets.h"
#include "fuzz/witness.h"
#include "support/frames/dissect.h"
#include "support/frames/pcap_file.h"
#include "support/rdma/iser.h"
#include "support/rdma/srp.h"
#include "support/rig.h"

namespace t10pi::fuzz {
namespace {

constexpr std::uint8_t as_iwarp = 0x80;

// An ICRC that is left at 0 is not checked, so mutations do not break it. A tag can ask for a wrong one.
void emit_rdma_packet(test::Wire& wire, const Record& record) {
  constexpr std::size_t base_header_size = 12;
  const test::Crcs crcs{.frame = bit(record.tag, 1) ? +[](View /*bytes*/) { return 1U; }
                                                    : +[](View /*bytes*/) { return 0U; }};
  Buffer packet = record.bytes;
  packet.resize(std::max(packet.size(), base_header_size));
  const test::Route route = (record.tag & from_target) != 0 ? test::Route{2, 1} : test::Route{1, 2};
  const auto carrier = bit(record.tag, 2) ? test::Carrier::infiniband_erf : test::Carrier::roce_v2;
  test::Packet frame = test::ib_frame(carrier, route, 49152, packet, crcs);
  wire.emit(frame.link, std::move(frame.bytes));
}

events::Totals run_rdma(const Input& input) {
  test::Wire wire;
  test::TcpConnection tcp(wire, {.handshake = false, .checksums = false}, 3260);
  for (const Record& record : input.records) {
    if (record.bytes.empty()) continue;
    if (bit(record.tag, 3)) wire.now += 20'000'000'000;
    if ((input.options & as_iwarp) != 0) {
      tcp.send((record.tag & from_target) != 0 ? test::From::target : test::From::initiator, record.bytes);
    } else {
      emit_rdma_packet(wire, record);
    }
    mishandle(wire.packets, record.tag);
  }
  return witness(wire.packets, input.options);
}

std::vector<Input> rdma_seeds(const test::Packets& sample) {
  if (test::Dissection(sample.front()).tcp != 0) {
    std::vector<Input> seeds = segment_seeds(sample);
    for (Input& seed : seeds) seed.options |= as_iwarp;
    return seeds;
  }
  constexpr std::size_t source_at = 29;
  std::vector<Record> records;
  for (const test::Packet& packet : sample) {
    const bool is_reply = packet.bytes[source_at] != sample.front().bytes[source_at];
    records.push_back(
        {is_reply ? from_target : std::uint8_t{0},
         test::slice(packet.bytes, test::roce_bth_at, packet.bytes.size() - test::roce_bth_at - 4)});
  }
  return in_pieces(std::move(records));
}

// Short enough to be one seed, handshake and all.
test::Packets short_rdma_session(test::Carrier carrier, bool is_srp) {
  using namespace test;
  Wire wire;
  const LinkOptions link{.carrier = carrier, .mtu = 256};
  std::unique_ptr<Session> session;
  if (is_srp) {
    session = std::make_unique<SrpSession>(
        wire, SrpOptions{.link = link, .piece = 400, .most_descriptors = 2, .immediate = 600});
  } else {
    session =
        std::make_unique<IserSession>(wire, IserOptions{.link = link, .immediate = 300, .first_burst = 700});
  }
  discover(*session, type1);
  session->run(disk_write(type1, 10, Payload(type1, 10, 1)));
  session->run(disk_write(type1, 20, Payload(type1, 20, 3)).ending(write_error));
  session->run(disk_read(type1, 30, Payload(type1, 30, 3).flip_bit(1)));
  Task task = session->start(disk_read(type1, 40, Payload(type1, 40, 1)));
  session->abort(task);
  return std::move(wire.packets);
}

std::vector<test::Packets> rdma_samples(bool few) {
  using enum test::Carrier;
  std::vector<test::Packets> samples;
  for (const test::Carrier carrier : {roce_v2, iwarp_without_crc, iwarp_with_markers}) {
    for (const bool is_srp : {false, true}) samples.push_back(short_rdma_session(carrier, is_srp));
  }
  if (few) return samples;
  for (const std::string name :
       {"iser-offload-faults", "iser-iwarp-type1-faults", "iser-type1-loss", "srp-type1-faults"})
    samples.push_back(test::load_sample("rdma/" + name));
  return samples;
}

const Registration rdma_registration(capture_target("rdma", run_rdma, rdma_seeds, rdma_samples));

}  // namespace
}  // namespace t10pi::fuzz
