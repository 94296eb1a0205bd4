#include "support/frames/fcp.h"

#include "support/fixtures.h"

namespace t10pi::test {
namespace {

struct Port {
  explicit Port(FcpOptions options = {}) : session(wire, std::move(options)) { discover(session, type1); }
  [[nodiscard]] Recording result() const { return analyse(wire.packets); }

  Wire wire;
  FcpSession session;
};

Exchange good_read(std::uint64_t lba, std::size_t blocks) {
  return disk_read(type1, lba, Payload(type1, lba, blocks, lba));
}

Transport each_carrier() {
  return GENERATE(Transport::fcoe, Transport::fcoe_pre_t11, Transport::fc2, Transport::fc2_with_delimiters,
                  Transport::fcip);
}

}  // namespace

TEST_CASE("FCP gives the same result on every carrier and with every option") {
  static const std::vector<std::pair<const char*, FcpOptions>> table{
      {"defaults", {}},
      {"no login", {.login = false}},
      {"SEQ_CNT order", {.relative_offsets = false}},
      {"SEQ_CNT order in several bursts",
       {.relative_offsets = false, .first_burst = 1024, .max_burst = 4096}},
      {"first burst", {.first_burst = 4096, .max_burst = 8192}},
      {"largest frames", {.frame_sizes = fixed_sizes(2112)}},
      {"fill bytes", {.frame_sizes = fixed_sizes(1033)}},
      {"network header", {.frame_sizes = fixed_sizes(1024), .optional_headers = 0x20}},
      {"association and device headers", {.frame_sizes = fixed_sizes(1024), .optional_headers = 0x13}},
      {"short device header", {.frame_sizes = fixed_sizes(1024), .optional_headers = 0x01}},
      {"VFT header", {.fabric = 10}},
  };
  auto [what, options] = each_of(table);
  options.carrier = each_carrier();
  CAPTURE(what, name(options.carrier));
  Wire wire;
  FcpSession session(wire, options);
  run_known_traffic(session);
  const Recording result = analyse(wire.packets);
  CHECK(outcome(result) == known_outcome);
  CHECK(warnings(result) == "none");
  CHECK(result.totals.commands == known_commands);
}

TEST_CASE("a unit names the carrier that reached it") {
  static const std::vector<std::pair<Transport, const char*>> table{
      {Transport::fcoe_pre_t11, "fcoe"}, {Transport::fc2, "fc"}, {Transport::fcip, "fcip"}};
  const auto& [carrier, expected] = each_of(table);
  Port port({.carrier = carrier});
  port.session.run(good_read(100, 1));
  CHECK(name(port.result().units.at(0).transport) == expected);
}

TEST_CASE("the FC CRC is verified on every carrier that has one") {
  const Transport carrier = each_carrier();
  CAPTURE(name(carrier));
  Port port({.carrier = carrier});
  port.session.damage_next_checksum();
  port.session.run(good_read(100, 2));
  CHECK(warnings(port.result()) == (carrier == Transport::fc2 ? "none" : "fc_crc"));
  CHECK(outcome(port.result()) == "2 intervals");
}

TEST_CASE("ports are named by WWPN when the login was captured") {
  const events::Device device = Port().result().devices.at(0);
  CHECK(device.initiator == "20:00:00:00:00:01:01:00");
  CHECK(device.target == "20:00:00:00:00:02:02:00");
  const events::Device unnamed = Port({.login = false}).result().devices.at(0);
  CHECK_FALSE(unnamed.initiator.empty());
  CHECK(unnamed.initiator != unnamed.target);
}

TEST_CASE("the same addresses on two VLANs or fabrics are different exchanges") {
  const bool by_vlan = GENERATE(true, false);
  CAPTURE(by_vlan);
  std::vector<Packets> sides;
  for (const std::uint16_t id : {std::uint16_t{10}, std::uint16_t{20}}) {
    Port port({.fabric = by_vlan ? std::nullopt : std::optional(id)});
    port.session.run(good_read(id * 100UL, 8));
    sides.push_back(by_vlan ? with_vlan(port.wire.packets, id) : port.wire.packets);
  }
  Packets mixed;
  for (std::size_t i = 0; i < sides[0].size(); ++i) mixed.insert(mixed.end(), {sides[0][i], sides[1][i]});
  CHECK(outcome(analyse(mixed)) == "16 intervals");
  CHECK(analyse(mixed).totals.commands == 8);
}

TEST_CASE_METHOD(Port, "data sent again after SRR is one command, checked once") {
  Task task = session.start(disk_read(type1, 100, Payload(type1, 100, 12).flip_bit(5).flip_bit(11)));
  session.send_in(task, 0, 2048);
  session.send_in(task, 4096, 2144);
  const bool responded = GENERATE(false, true);
  CAPTURE(responded);
  if (responded) session.respond(task);
  session.request_retransmission(task, 2048);
  session.send_in(task, 2048, 4192);
  session.respond(task);
  CHECK(outcome(result()) == "12 intervals; guard read 105; guard read 111");
  CHECK(result().totals.commands == 4);
}

TEST_CASE_METHOD(Port, "a frame with a bad CRC that is sent again is ignored") {
  Task task = session.start(disk_write(type1, 100, Payload(type1, 100, 8)));
  session.damage_next_data(600);
  session.send_out(task, 0, 4160);
  session.request_retransmission(task, 0);
  session.send_out(task, 0, 4160);
  session.respond(task);
  CHECK(outcome(result()) == "8 intervals");
  CHECK(warnings(result()) == "fc_crc");
}

TEST_CASE("a frame that ends with EOFa is discarded") {
  const Transport carrier = each_carrier();
  if (carrier == Transport::fc2) return;  // It has no delimiters.
  CAPTURE(name(carrier));
  Port port({.carrier = carrier});
  Task task = port.session.start(good_read(100, 2));
  port.session.abort_next_frame();
  port.session.send_frame({From::target, 0x01, 0x08, 0x08, task.tag, task.responder_tag},
                          random_bytes(1040, 9));
  port.session.finish(task);
  CHECK(outcome(port.result()) == "2 intervals");
}

TEST_CASE_METHOD(Port, "a command frame with a bad CRC is not believed") {
  const Exchange exchange = good_read(0x12345678, 4);
  session.run(exchange);
  wire.packets[index_of(wire.packets, exchange.cdb)].bytes[14 + 14 + 24 + 12 + 9] ^= 1U;  // The LBA.
  CHECK(findings(result()) == "none");
  CHECK(result().warned(WarningKind::fc_crc));
}

TEST_CASE_METHOD(Port, "a response of only 12 bytes ends its command") {
  Task task = session.start(good_read(100, 2));
  session.send_in(task, 0, 1040);
  session.send_frame({From::target, 0x07, 0x08, 0x190000, task.tag, task.responder_tag}, Buffer(12));
  CHECK(result().last().status_text() == "GOOD");
}

TEST_CASE_METHOD(Port, "sense follows the response information") {
  const Task task = session.start(good_read(100, 2));
  const Buffer sense = check_condition(ref_tag_failed).sense;
  session.send_frame(
      {From::target, 0x07, 0x08, 0x190000, task.tag, task.responder_tag},
      join({Buffer(10), Buffer{0x0B, 0x02}, be(4, 1040), be(4, sense.size()), be(4, 8), Buffer(8), sense}));
  CHECK(result().last().sense.value().ascq == 3);
  CHECK(outcome(result()) == "0 intervals; device_reported");
}

TEST_CASE_METHOD(Port, "FCP task management ends commands and is not one itself") {
  const int flags = GENERATE(0x02, 0x04, 0x10, 0x20, 0x40);
  CAPTURE(flags);
  session.start(good_read(100, 2));
  session.manage(static_cast<std::uint8_t>(flags), 0);
  CHECK(result().totals.commands == 4);
  CHECK(result().last().aborted == (flags != 0x40));  // CLEAR ACA aborts nothing.
}

TEST_CASE_METHOD(Port, "frames of other FC-4 types are not SCSI") {
  Task task = session.start(good_read(100, 2));
  session.send_frame({From::target, 0x01, 0x28, 0x08, task.tag}, random_bytes(1040, 1));
  session.send_frame({From::initiator, 0x06, 0x28, 0x290000, 0x55}, random_bytes(96, 2));
  session.finish(task);
  CHECK(outcome(result()) == "2 intervals");
  CHECK(result().totals.commands == 4);
}

TEST_CASE("without offsets, a lost frame does not shift the data after it") {
  Port port({.relative_offsets = false});
  port.session.run(good_read(100, 20));
  const std::size_t from_end = GENERATE(2U, 4U, 7U);
  const Recording result = analyse(dropped(port.wire.packets, port.wire.packets.size() - from_end));
  CHECK(findings(result) == "none");
  CHECK(result.totals.unverified > 0);
  CHECK(result.totals.intervals + result.totals.unverified == 20);
}

TEST_CASE("without offsets, frames that arrive out of order follow SEQ_CNT") {
  Port port({.relative_offsets = false});
  port.session.run(good_read(100, 20));
  Packets& packets = port.wire.packets;
  std::swap(packets[packets.size() - 4].bytes, packets[packets.size() - 5].bytes);
  CHECK(outcome(port.result()) == "20 intervals");
}

TEST_CASE("data is not checked against an earlier command with its OX_ID") {
  Port port;
  const std::size_t frames_before = port.wire.packets.size();
  port.session.run(good_read(100, 8).tagged(7));
  port.session.run(good_read(200, 8).tagged(7));
  // Each exchange is a command, three data frames and a response. Lose the border and what lies around it.
  const std::size_t first = GENERATE(1U, 2U, 3U, 4U);
  const std::size_t last = GENERATE(5U, 6U, 7U);
  CAPTURE(first, last);
  // What is left then is one whole, well-formed exchange, which no reader could tell from a real fault.
  if (first == 1 && last == 5) return;
  const Recording result = analyse(dropped(port.wire.packets, frames_before + first, last - first + 1));
  CHECK(findings(result) == "none");
}

TEST_CASE("an FCIP special frame is skipped") {
  Wire wire;
  FcpSession session(wire, {.carrier = Transport::fcip, .login = false});
  const Buffer special = join({be(8, 0x0101FEFE0101FEFE), be(4, 0x0100FEFF), be(4, 0x0013FFEC), Buffer(12),
                               be(4, 0x0000FFFF), random_bytes(40, 1), be(4, 0x0000FFFF)});
  session.tcp().send(From::initiator, special);
  session.tcp().send(From::target, special);
  run_known_traffic(session);
  CHECK(outcome(analyse(wire.packets)) == known_outcome);
  CHECK(warnings(analyse(wire.packets)) == "none");
}

TEST_CASE("a loss that joins two reads without a hole shows in SEQ_ID") {
  Rig rig(Transport::fcoe);
  rig.discover(type1);
  const std::size_t first_data = rig.wire.packets.size() + 1;
  rig.run(disk_read(type1, 100, rig.blocks(100, 16)).tagged(7));
  const std::size_t frames_of_a_read = rig.wire.packets.size() + 1 - first_data;
  rig.run(disk_read(type1, 900, rig.blocks(900, 16)).tagged(7));
  CHECK(findings(analyse(dropped(rig.wire.packets, first_data + GENERATE(1U, 2U), frames_of_a_read))) ==
        "none");
}

}  // namespace t10pi::test
