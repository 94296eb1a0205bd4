#include "support/fixtures.h"
#include "support/frames/fcp.h"
#include "support/frames/iscsi.h"

// Results must not depend on where segments, PDUs and frames are cut.
namespace t10pi::test {
namespace {

constexpr Format small{2, 64, 2};
constexpr std::size_t wire_interval = 32 + 8;

// Each field fails in an interval of its own, and the last interval is escaped.
Payload spoiled() {
  return Payload(small, 0xFFFFFFFE, 3)
      .set_app_tags(0x1234)
      .flip_bit(1, 31, 0)
      .set_app_tag(2, 0x1334)
      .set_ref_tag(3, 0x00010001)
      .set_tuple(5, 0x0BADFFFF00000BAD);
}
constexpr BlockFields fields{
    .lba = 0x0102030405, .blocks = 3, .ref_tag = 0xFFFFFFFE, .app_tag = 0x1234, .app_tag_mask = 0xFFFF};

void run_spoiled_traffic(Session& session) {
  discover(session, small);
  session.run(mode_sense({control_page({.ato = true})}));
  session.run({.cdb = read_cdb(32, fields), .data_in = spoiled().bytes()});
  session.run(Exchange{.cdb = write_cdb(32, fields), .data_out = spoiled().bytes()}.ending(guard_failed));
}

void check_spoiled_traffic(const Packets& packets) {
  const Recording result = analyse(packets);
  REQUIRE(
      outcome(result) ==
      "12 intervals, 2 escaped; guard read 4328719365.1; app_tag read 4328719366; ref_tag read 4328719366.1; "
      "guard write 4328719365.1; app_tag write 4328719366; ref_tag write 4328719366.1; device_reported");
  REQUIRE(warnings(result) == "none");
  const Payload sent = spoiled();
  const std::vector<std::pair<std::uint32_t, std::uint32_t>> values{
      {t10_crc(sent.data(1)), sent.guard(1)}, {0x1234, 0x1334}, {1, 0x00010001}};
  const std::vector<events::Finding> found = result.findings();
  for (std::size_t i = 0; i < found.size(); ++i) {
    REQUIRE(found[i].expected == values[i % 3].first);
    REQUIRE(found[i].actual == values[i % 3].second);
  }
}

}  // namespace

TEST_CASE("a segment may end at any byte of a header, an interval, a tuple or a digest") {
  const bool digests = GENERATE(false, true);
  for (std::size_t size = 1; size <= 72 + 6 * wire_interval + 4; ++size) {
    CAPTURE(digests, size);
    Wire wire;
    IscsiSession session(
        wire,
        {.tcp = {.segment_sizes = fixed_sizes(size)}, .header_digest = digests, .data_digest = digests});
    run_spoiled_traffic(session);
    check_spoiled_traffic(wire.packets);
  }
}

TEST_CASE("a PDU or frame may end at any byte of an interval or a tuple") {
  for (std::size_t size = 1; size <= 6 * wire_interval; ++size) {
    CAPTURE(size);
    Wire iscsi_wire;
    IscsiSession iscsi(iscsi_wire, {.data_digest = size % 3 == 0, .pdu_sizes = fixed_sizes(size)});
    run_spoiled_traffic(iscsi);
    check_spoiled_traffic(iscsi_wire.packets);

    Wire fcp_wire;
    FcpSession fcp(fcp_wire, {.frame_sizes = fixed_sizes(size)});
    run_spoiled_traffic(fcp);
    check_spoiled_traffic(fcp_wire.packets);
  }
}

TEST_CASE("random cuts of segments and PDUs, with overlap and reordering, change nothing") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const TcpOptions tcp{.ipv6 = random.one_in(2),
                         .coalesce = random.one_in(2),
                         .target_sequence = static_cast<std::uint32_t>(0 - random.below(2000)),
                         .segment_sizes = random_sizes(1, random.between(4, 300), seed)};
    const Sizes data_sizes = random_sizes(1, random.between(4, 150), seed + 1);
    Wire wire;
    if (random.one_in(4)) {
      FcpSession session(wire, {.carrier = Transport::fcip,
                                .first_burst = random.below(100),
                                .frame_sizes = data_sizes,
                                .tcp = tcp});
      run_spoiled_traffic(session);
      session.tcp().close();
    } else {
      IscsiSession session(wire, {.tcp = tcp,
                                  .header_digest = random.one_in(2),
                                  .data_digest = random.one_in(2),
                                  .immediate_data = random.one_in(2),
                                  .initial_r2t = random.one_in(2),
                                  .status_in_data = random.one_in(2),
                                  .first_burst = random.between(1, 200),
                                  .max_burst = random.between(200, 300),
                                  .pdu_sizes = data_sizes});
      run_spoiled_traffic(session);
      session.tcp().close();
    }
    check_spoiled_traffic(wire.packets);
    check_spoiled_traffic(
        reordered(resegmented(wire.packets, random_sizes(1, 100, seed), random.below(20)), seed));
  }
}

TEST_CASE("a tape block may be cut at any byte of its CRC") {
  const Lbp method = GENERATE(Lbp::rs_crc, Lbp::crc32c);
  Buffer bad = tape_block(method, 41, 2);
  bad[36] ^= 1U;
  for (std::size_t size = 1; size <= 41; ++size) {
    CAPTURE(size);
    Wire wire;
    IscsiSession session(wire, {.pdu_sizes = fixed_sizes(size)});
    session.run(inquiry(tape_device));
    session.run(mode_select({data_protection_page(method)}));
    session.run(tape_write(tape_block(method, 41)));
    session.run(tape_read(tape_block(method, 41), 100, 0x02));
    session.run(tape_read(bad, 100, 0x02));
    REQUIRE(outcome(analyse(wire.packets)) == "3 intervals; block_crc read 1");
  }
}

TEST_CASE("a finding names the frame in which its tuple ended") {
  Wire wire;
  IscsiSession session(wire, {.status_in_data = false});
  discover(session, type1);
  Task task = session.start(disk_read(type1, 100, Payload(type1, 100, 2).flip_bit(0)));
  session.send_in(task, 0, 519);
  session.send_in(task, 519, 1);
  const std::size_t frame = wire.packets.size();
  session.finish(task);
  CHECK(analyse(wire.packets).findings().at(0).frame == frame);
}

}  // namespace t10pi::test
