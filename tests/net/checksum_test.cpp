#include "net/checksum.h"

#include "support/fixtures.h"
#include "support/frames/dissect.h"
#include "support/frames/headers.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {
namespace {

// A write of eight blocks, whose second segment a switch damages, and a read of them.
struct DamagedSegment {
  DamagedSegment() {
    discover(session, type1);
    const Payload payload(type1, 100, 8);
    session.run(disk_write(type1, 100, payload));
    session.run(disk_read(type1, 100, payload));
    packets = wire.packets;
    index = index_of(packets, payload.data(3));
    good = packets[index];
    packets[index].bytes[700] ^= 0x10U;
  }

  // The target asks three times for the damaged segment, after the one that follows it.
  void refuse() {
    Packet ack = packets[1];
    ack.time = good.time;
    const std::size_t tcp = Dissection(ack).tcp;
    ack.bytes[tcp + 13] = 0x10;
    put_be(ack.bytes, tcp + 8, 4, get_be(good.bytes, tcp + 4, 4));
    packets.insert(after_write(), 3, ack);
  }
  Packets::iterator after_write() { return packets.begin() + static_cast<std::ptrdiff_t>(index) + 2; }

  Wire wire;
  IscsiSession session{wire, {.tcp = {.ipv6 = GENERATE(false, true)}}};
  Packets packets;
  std::size_t index = 0;
  Packet good;
};

}  // namespace

TEST_CASE("the ones' complement sum is that of RFC 1071, at every length and alignment") {
  CHECK(net::ones_complement_sum(Buffer{0x00, 0x01, 0xF2, 0x03, 0xF4, 0xF5, 0xF6, 0xF7}) == 0xDDF2);
  for (const Buffer& bytes : {random_bytes(70000, 1), Buffer(70000, 0xFF)}) {
    for (std::size_t size = 1; size < bytes.size(); size += size < 200 ? 1 : size) {
      const View part = View(bytes).subspan(size % 7, size);
      REQUIRE((net::ones_complement_sum(part) ^ 0xFFFFU) == ip_checksum(part));
    }
  }
}

TEST_CASE_METHOD(DamagedSegment, "a segment with a wrong checksum gives way to its second copy") {
  packets.insert(after_write(), good);
  if (GENERATE(false, true)) refuse();
  const Recording result = analyse(packets);
  CHECK(outcome(result) == "16 intervals");
  REQUIRE(warnings(result) == "tcp_checksum");
  CHECK(result.warnings[0].seen.frame == index + 1);
}

TEST_CASE_METHOD(DamagedSegment, "a segment that was refused is a hole if its second copy is lost") {
  refuse();
  const Recording result = analyse(packets);
  CHECK(outcome(result) == "12 intervals, 4 unverified");
  CHECK(warnings(result) == "capture_gap");
}

TEST_CASE_METHOD(DamagedSegment, "a segment with a wrong checksum that the receiver took is checked") {
  const Recording result = analyse(packets);
  CHECK(findings(result) == "guard write 103");
  CHECK(warnings(result) == "tcp_checksum");
}

TEST_CASE("checksums that offload leaves unfilled or wrong are harmless") {
  const Rig rig;
  run_known_traffic(*rig.session);
  const std::string_view form = GENERATE("zero", "pseudo-header", "stale");
  CAPTURE(form);
  Packets packets = rig.wire.packets;
  for (Packet& packet : packets) {
    const Dissection parts(packet);
    if (parts.payload_size < 1000) continue;
    const Buffer pseudo = join({slice(parts.flow, 0, 8), be(2, ip_tcp), be(2, 20 + parts.payload_size)});
    const std::uint64_t left = form == "stale" ? 0x1234 : ip_checksum(pseudo) ^ 0xFFFFU;
    put_be(packet.bytes, parts.tcp + 16, 2, form == "zero" ? 0 : left);
  }
  CHECK(outcome(analyse(packets)) == known_outcome);
  CHECK(warnings(analyse(packets)) == "none");
}

}  // namespace t10pi::test
