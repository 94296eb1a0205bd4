#include "transport/rdma/fixtures.h"

namespace t10pi::test {
namespace {

// The plugin highlights these bytes, and the viewer reads them from the file.
struct PlaceChecker : Recording {
  explicit PlaceChecker(const Packets& frames) : packets(&frames) {}

  void on_data(const events::Command& /*command*/, events::Direction /*direction*/, std::uint64_t /*offset*/,
               const Chunk& chunk) override {
    ++chunks;
    misplaced += std::ranges::equal(chunk.bytes, at(chunk.place())) ? 0U : 1U;
  }
  void on_command_start(const events::Command& command) override {
    if (command.cdb_place.length == 0) return;
    ++cdbs;
    misplaced +=
        std::ranges::equal(command.cdb(), slice(at(command.cdb_place), 0, command.cdb().size())) ? 0U : 1U;
  }
  [[nodiscard]] Buffer at(Place place) const {
    return slice(packets->at(place.frame - 1).bytes, place.offset, place.length);
  }

  const Packets* packets;
  std::size_t chunks = 0;
  std::size_t cdbs = 0;
  std::size_t misplaced = 0;
};

}  // namespace

TEST_CASE("iSER and SRP are read over every carrier, with and without the handshake") {
  const LinkOptions link{
      .carrier = each_carrier(), .handshake = GENERATE(true, false), .mtu = GENERATE(256U, 4096U)};
  const bool is_srp = GENERATE(false, true);
  CAPTURE(name(link.carrier), link.handshake, link.mtu, is_srp);
  Wire wire;
  run_known_traffic(*open_rdma_session(wire, is_srp, link));

  PlaceChecker seen(wire.packets);
  seen.totals = analyse(wire.packets, {.details = true}, seen);
  CHECK(outcome_and_warnings(seen) == known_outcome);
  CHECK(seen.totals.commands == known_commands);
  CHECK(name(seen.last().transport) == (is_srp ? "srp" : "iser"));
  CHECK(seen.chunks > 0);
  CHECK(seen.cdbs > 0);
  CHECK(seen.misplaced == 0);
}

TEST_CASE("FPDUs are found however TCP cuts the stream") {
  const std::uint64_t seed = GENERATE(range(0U, 6U));
  const LinkOptions link{
      .carrier = GENERATE(Carrier::iwarp, Carrier::iwarp_without_crc, Carrier::iwarp_with_markers),
      .handshake = GENERATE(true, false),
      .mtu = 300 + 977 * seed,
      .tcp_segment_sizes = random_sizes(1, seed % 2 == 0 ? 40 : 900, seed)};
  CAPTURE(seed, name(link.carrier), link.handshake);
  Wire wire;
  run_known_traffic(*open_rdma_session(wire, seed % 3 == 0, link));
  CHECK(outcome_and_warnings(analyse(wire.packets)) == known_outcome);
}

TEST_CASE("markers are found in a stream that the capture joins anywhere") {
  Wire wire;
  IserSession session(wire, {.link = {.carrier = Carrier::iwarp_with_markers}, .immediate = 1040});
  for (std::uint64_t lba = 0; lba < 60; ++lba)
    session.run(lba % 2 == 0 ? read_of(8 * lba, 1 + lba % 3) : write_of(8 * lba, 1 + lba % 5));
  const std::size_t end = wire.packets.size();
  run_known_traffic(session);
  for (std::size_t first = 1; first < end - 30; first += 3) {
    CAPTURE(first);
    const Recording recording = analyse(dropped(wire.packets, 0, first));
    REQUIRE(findings(recording) == "guard write 1033; ref_tag read 2017");
    REQUIRE(!recording.warned(WarningKind::mpa_crc));
  }
}

TEST_CASE("after a lost TCP segment, iWARP data is read again from the next FPDU") {
  const LinkOptions link{.carrier = GENERATE(Carrier::iwarp, Carrier::iwarp_with_markers),
                         .mtu = 2080,
                         .tcp_segment_sizes = fixed_sizes(900)};
  const bool writes = GENERATE(false, true);
  const bool loses_header = GENERATE(false, true);
  CAPTURE(name(link.carrier), writes, loses_header);
  IserDisk disk({.link = link});
  const Payload payload = Payload(type1, 100, 12).flip_bit(11);
  disk.session.run(writes ? disk_write(type1, 100, payload).ending(guard_failed)
                          : disk_read(type1, 100, payload));
  const std::size_t second_fpdu = index_of(disk.wire.packets, payload.data(4).first(8));
  const Recording recording = analyse(dropped(disk.wire.packets, second_fpdu + (loses_header ? 0 : 2)));
  CHECK(tally(recording) == (loses_header ? "8 intervals, 4 unverified" : "11 intervals, 1 unverified"));
  CHECK(findings(recording) == (writes ? "guard write 111" : "guard read 111"));
  CHECK(warnings(recording) == "capture_gap");
}

TEST_CASE("a bit that flips after the CRC was made is a transport fault") {
  const Carrier carrier = each_carrier();
  if (carrier == Carrier::iwarp_without_crc) return;
  const bool writes = GENERATE(false, true);
  CAPTURE(name(carrier), writes);
  IserDisk disk({.link = {.carrier = carrier}});
  const Payload payload(type1, 100, 8);
  disk.session.run(writes ? disk_write(type1, 100, payload).ending(guard_failed)
                          : disk_read(type1, 100, payload));
  Packets packets = is_iwarp(carrier) ? offloaded(disk.wire.packets) : disk.wire.packets;
  const View wanted = payload.data(2).subspan(200, 4);
  Buffer& frame = packets[index_of(packets, wanted)].bytes;
  *std::ranges::search(frame, wanted).begin() ^= 0x10U;

  const Recording recording = analyse(packets);
  CHECK(findings(recording) == (writes ? "guard write 102" : "guard read 102"));
  CHECK(causes(recording) == "transit_damage");
  CHECK(warnings(recording) == (is_iwarp(carrier) ? "mpa_crc" : "icrc"));
}

TEST_CASE("what routers change does not count in the ICRC") {
  IserDisk disk;
  disk.session.run(read_of(100, 8));
  for (Packet& packet : disk.wire.packets) {
    for (const std::size_t at : {15U, 22U, 24U, 40U, 46U}) packet.bytes[at] ^= 0x03U;
  }
  CHECK(outcome_and_warnings(disk.result()) == "8 intervals");
}

TEST_CASE("packets are read where no ICRC is right") {
  Wire wire;
  const bool is_unfilled = GENERATE(true, false);
  wire.crcs.frame = is_unfilled ? +[](View /*bytes*/) { return 0U; } : +[](View /*bytes*/) { return 1U; };
  IserSession session(wire);
  discover(session, type1);
  session.run(write_of(100, 8));
  session.run(read_of(200, 8));
  CHECK(outcome_and_warnings(analyse(wire.packets)) ==
        (is_unfilled ? "16 intervals" : "16 intervals; warned of icrc"));
}

TEST_CASE("a snap length leaves RDMA data unverified, or its frames counted") {
  IserDisk disk({.link = {.carrier = each_kind_of_carrier()}});
  disk.session.run(write_of(100, 8));
  disk.session.run(read_of(200, 8));
  const Recording headers_kept = analyse(snapped(disk.wire.packets, 400));
  CHECK(outcome_and_warnings(headers_kept) == "0 intervals, 16 unverified; warned of snap_length");
  CHECK(unverified(headers_kept.last()) == "read 0+8 snap_length");
  const Recording headers_cut = analyse(snapped(disk.wire.packets, 96));
  CHECK(headers_cut.totals.commands == 0);
  CHECK(headers_cut.totals.unread_frames > 0);
}

TEST_CASE("another protocol over RDMA gives no command and no warning") {
  Wire wire;
  const auto link = open_link(
      wire, {.carrier = each_kind_of_carrier(), .handshake = GENERATE(true, false), .tcp_port = 445});
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    link->send(From::initiator, random_bytes(seed * 9, seed));
    link->write({7, 0x1000}, random_bytes(3000, seed));
    link->read({7, 0x1000}, Buffer(3000));
  }
  const Recording recording = analyse(dropped(wire.packets, 30));
  CHECK(outcome_and_warnings(recording) == "0 intervals");
  CHECK(recording.totals.commands + recording.totals.bytes_without_command + recording.totals.unread_frames ==
        0);
}

TEST_CASE("TCP over InfiniBand is counted as unread") {
  Wire wire;
  const auto link = open_link(wire, {.carrier = Carrier::infiniband});
  for (const std::uint8_t protocol : Buffer{ip_tcp, 17})
    link->send(From::initiator, join({be(4, 0x08000000), ipv4_header({1, 2}, protocol, 20), Buffer(20)}));
  CHECK(analyse(wire.packets).totals.unread_frames == 1);
}

TEST_CASE("RDMA data without any message is counted as unread") {
  Wire wire;
  open_link(wire, {.handshake = false})->write({7, 0x1000}, Payload(type1, 0, 8).bytes());
  CHECK(analyse(wire.packets).totals.unread_frames == 5);
}

}  // namespace t10pi::test
