#include "support/frames/iscsi.h"

#include "support/fixtures.h"
#include "support/frames/dissect.h"

namespace t10pi::test {
namespace {

struct Login {
  explicit Login(IscsiOptions options = {}) : session(wire, std::move(options)) { discover(session, type1); }
  [[nodiscard]] Recording result() const { return analyse(wire.packets); }

  Wire wire;
  IscsiSession session;
};

struct LoginWithDigests : Login {
  LoginWithDigests() : Login({.header_digest = true, .data_digest = true}) {}
};

Exchange faulty_read(std::uint64_t lba) { return disk_read(type1, lba, Payload(type1, lba, 4).flip_bit(2)); }

}  // namespace

TEST_CASE("iSCSI gives the same result whatever was negotiated") {
  static const std::vector<std::pair<const char*, IscsiOptions>> table{
      {"defaults", {}},
      {"header digest", {.header_digest = true}},
      {"data digest", {.data_digest = true}},
      {"both digests, padded PDUs",
       {.header_digest = true, .data_digest = true, .pdu_sizes = fixed_sizes(1021)}},
      {"solicited data only", {.immediate_data = false, .max_burst = 4096}},
      {"unsolicited data only", {.immediate_data = false, .initial_r2t = false}},
      {"immediate, unsolicited and solicited data",
       {.initial_r2t = false, .first_burst = 4096, .max_burst = 8192, .pdu_sizes = fixed_sizes(1024)}},
      {"a whole write as immediate data", {.pdu_sizes = fixed_sizes(65536)}},
      {"status in a response of its own", {.status_in_data = false}},
      {"login text that continues in mid-key",
       {.header_digest = true, .data_digest = true, .login_text_size = 13}},
      {"three connections", {.header_digest = true, .connections = 3}},
      {"IPv6", {.tcp = {.ipv6 = true}}},
      {"port 860", {.tcp = {.target_port = 860}}},
      {"an initiator on port 3260", {.tcp = {.initiator_port = 3260, .target_port = 5001}}},
      {"no handshake", {.tcp = {.handshake = false}}},
      {"unfilled TCP checksums", {.tcp = {.checksums = false}}},
      {"several PDUs in a segment",
       {.tcp = {.coalesce = true}, .status_in_data = false, .pdu_sizes = fixed_sizes(200)}},
      {"sequence numbers that wrap",
       {.tcp = {.initiator_sequence = 0xFFFFE000, .target_sequence = 0xFFFFFFFF}}},
  };
  const auto& [what, options] = each_of(table);
  CAPTURE(what);
  Wire wire;
  IscsiSession session(wire, options);
  run_known_traffic(session);
  session.tcp().close();
  const Recording result = analyse(wire.packets);
  CHECK(outcome(result) == known_outcome);
  CHECK(warnings(result) == "none");
  CHECK(units(result) == "type 1 512/1 observed");
  CHECK(result.totals.commands == known_commands);
  CHECK(result.totals.packets == wire.packets.size());
}

TEST_CASE_METHOD(Login, "the ends are named as they logged in") {
  const events::Device device = result().devices.at(0);
  CHECK(device.initiator == "iqn.2024-01.example:host");
  CHECK(device.target == "iqn.2024-01.example:array");
  CHECK(device.transport == transport::Protocol::iscsi);
}

TEST_CASE("a Data-In PDU over 256 KiB is read whole") {
  Login login({.max_burst = 1U << 20U, .max_data_segment = 1U << 20U, .pdu_sizes = fixed_sizes(1U << 20U)});
  login.session.run(disk_read(type1, 0, Payload(type1, 0, 1024).flip_bit(1023)));
  CHECK(outcome(login.result()) == "1024 intervals; guard read 1023");
}

TEST_CASE_METHOD(LoginWithDigests, "PDUs without SCSI data do not disturb a transfer") {
  Task task = session.start(faulty_read(100));
  session.send_in(task, 0, 700);
  session.ping(random_bytes(333, 1));
  session.send_pdu(0, session.header(0, 0x44, 0x80, 7), ascii("SendTargets=All"));
  session.send_pdu(0, session.header(0, 0x24, 0x80, 7), ascii("TargetName=iqn.2024-01.example:other"));
  session.send_pdu(0, session.header(0, 0x10, 0x80, task.tag));
  session.send_pdu(0, session.header(0, 0x3F, 0x80, 0xFFFFFFFF), session.header(0, 0x10, 0x80, 9));
  session.finish(task);
  session.send_pdu(0, session.header(0, 0x46, 0x80, 8));
  session.send_pdu(0, session.header(0, 0x26, 0x80, 8));
  CHECK(outcome(result()) == "4 intervals; guard read 102");
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(LoginWithDigests, "a header with a bad digest is not believed") {
  const Exchange first = disk_read(type1, 0x12345678, Payload(type1, 0x12345678, 4));
  session.run(first);
  session.run(faulty_read(100));
  Packet& command = wire.packets[index_of(wire.packets, first.cdb)];
  command.bytes[Dissection(command).payload + 32 + 9] ^= 1U;  // The LBA.
  CHECK(result().warned(WarningKind::header_digest));
  CHECK(findings(result()) == "guard read 102");
}

TEST_CASE_METHOD(LoginWithDigests, "damaged data that the target asked for again was not accepted") {
  session.damage_next_data(100);
  Task task = session.start(disk_write(type1, 100, Payload(type1, 100, 4)));
  Buffer reject = session.header(0, 0x3F, 0x80, 0xFFFFFFFF);
  reject[2] = 0x02;
  session.send_pdu(0, reject, session.header(0, 0x05, 0x80, task.tag));
  session.send_out(task, 0, 4 * 520);
  session.finish(task);
  CHECK(result().warned(WarningKind::data_digest));
  CHECK(tally(result()) == "4 intervals");
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Login, "data that a second R2T asks for counts once") {
  Task task =
      session.start(disk_write(type1, 100, Payload(type1, 100, 20).flip_bit(17)).ending(guard_failed));
  session.send_out(task, task.sent_out, task.left_out());
  session.send_out(task, 8000, 2400);
  session.respond(task);
  CHECK(outcome(result()) == "20 intervals; guard write 117; device_reported");
}

TEST_CASE_METHOD(Login, "the status byte means nothing when the response code is a failure") {
  const Task task = session.start(disk_write(type1, 100, Payload(type1, 100, 4).flip_bit(2)));
  Buffer response = session.header(0, 0x21, 0x80, task.tag);
  response[2] = 0x01;
  session.send_pdu(0, response);
  CHECK(outcome(result()) == "4 intervals; guard write 102");
  CHECK_FALSE(result().last().status.has_value());
}

TEST_CASE_METHOD(Login, "a command outlives an abort that was refused") {
  Task task = session.start(faulty_read(100));
  session.manage(1, task, 255);
  session.finish(task);
  CHECK(outcome(result()) == "4 intervals; guard read 102");
  CHECK_FALSE(result().last().aborted);
}

TEST_CASE_METHOD(Login, "iSCSI task management ends the commands that it covers") {
  const int function = GENERATE(2, 4, 5, 6, 7);
  CAPTURE(function);
  session.manage(static_cast<std::uint8_t>(function), session.start(faulty_read(100)));
  CHECK(result().last().aborted);
  CHECK(outcome(result()) == "0 intervals");
}

TEST_CASE("a command that is reassigned goes on over its new connection") {
  Login login({.connections = 2});
  Task task = login.session.start(faulty_read(100));
  login.session.send_in(task, 0, 700);
  task.connection = 1 - task.connection;
  login.session.manage(8, task);
  login.session.finish(task);
  CHECK(outcome(login.result()) == "4 intervals; guard read 102");
}

TEST_CASE_METHOD(Login, "a unit attention in an asynchronous message counts") {
  const Buffer sense = check_condition({0x06, 0x2A, 0x09}).sense;
  session.send_pdu(0, session.header(0, 0x32, 0x80, 0xFFFFFFFF), join({be(2, sense.size()), sense}));
  session.run(disk_read(type3, 100, Payload(type3, 0xABCD0000, 8)));
  CHECK(outcome(result()) == "8 intervals");
}

TEST_CASE_METHOD(Login, "a CDB longer than 32 bytes does not hide the data that follows it") {
  session.run({.cdb = join({Buffer{0x7F, 0, 0, 0, 0, 0, 0, 192, 0x88, 0x06}, Buffer(190, 1)}),
               .data_out = random_bytes(1040, 1)});
  session.run(faulty_read(100));
  CHECK(outcome(result()) == "4 intervals; guard read 102");
  CHECK(result().totals.commands == 5);
}

TEST_CASE_METHOD(Login, "a keep-alive byte is not stream data") {
  session.run(faulty_read(100));
  Packet probe = resegmented({wire.packets.back()}, fixed_sizes(1)).back();
  probe.bytes.back() ^= 0xFFU;
  wire.packets.push_back(probe);
  session.run(faulty_read(200));
  CHECK(outcome(result()) == "8 intervals; guard read 102; guard read 202");
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(Login, "a segment that is retransmitted after later ones fills its hole") {
  const Payload payload = Payload(type1, 100, 12).flip_bit(4);
  session.run(disk_read(type1, 100, payload));
  const std::size_t late = index_of(wire.packets, payload.data(3));
  wire.packets.push_back(wire.packets[late]);
  const Recording result = analyse(dropped(wire.packets, late));
  CHECK(outcome(result) == "12 intervals; guard read 104");
  CHECK(warnings(result) == "none");
}

TEST_CASE("ports that are used again start a new connection") {
  const bool after_reset = GENERATE(true, false);
  const std::uint32_t sequence = GENERATE(0x0FFFFF00U, 0x10000100U, 0xC0000000U);
  CAPTURE(after_reset, sequence);
  Login first({.header_digest = true});
  Task unfinished = first.session.start(disk_read(type1, 5000, Payload(type1, 5000, 4)).tagged(0x100));
  first.session.send_in(unfinished, 0, 300);
  if (after_reset) first.session.tcp().reset(From::initiator);
  IscsiSession second(first.wire,
                      {.tcp = {.initiator_sequence = sequence, .target_sequence = sequence + 0x60000000}});
  run_known_traffic(second);
  const Recording result = first.result();
  CHECK(findings(result) == "guard write 1033; ref_tag read 2017");
  CHECK(result.totals.intervals == 84);
  CHECK(result.totals.commands == 4 + known_commands);
}

TEST_CASE("other protocols are not taken for iSCSI") {
  const int port = GENERATE(80, 3260);
  Wire wire;
  TcpConnection connection(wire, {}, static_cast<std::uint16_t>(port));
  connection.send(From::initiator,
                  ascii("GET / HTTP/1.1\r\nHost: example\r\nAccept: */*\r\nConnection: close\r\n\r\n"));
  connection.send(From::target, random_bytes(200000, 1));
  connection.send(From::target, Buffer(20000));
  connection.close();
  CHECK(analyse(wire.packets).totals.commands == 0);
  if (port == 80) CHECK(warnings(analyse(wire.packets)) == "none");
}

TEST_CASE("digests begin only after the last stage of a login") {
  Wire wire;
  IscsiSession plain(wire, {.login = false});
  const auto exchange = [&](unsigned flags, const std::string& offer, const std::string& answer) {
    plain.send_pdu(0, plain.header(0, 0x43, flags, 0), join({ascii(offer), Buffer(1)}));
    plain.send_pdu(0, plain.header(0, 0x23, flags, 0), join({ascii(answer), Buffer(1)}));
  };
  exchange(0x81, "AuthMethod=None", "AuthMethod=None");
  exchange(0x04, "HeaderDigest=CRC32C", "HeaderDigest=CRC32C");
  exchange(0x87, "MaxConnections=1", "MaxConnections=1");
  const Packet& last = wire.packets.back();
  const Dissection parts(last);
  const auto word = [&](std::size_t at) {
    return static_cast<std::uint32_t>(get_be(last.bytes, parts.tcp + at, 4));
  };
  const TcpOptions goes_on{.handshake = false,
                           .initiator_sequence = word(8),
                           .target_sequence = word(4) + static_cast<std::uint32_t>(parts.payload_size)};
  IscsiSession session(wire, {.tcp = goes_on, .login = false, .header_digest = true});
  run_known_traffic(session);
  CHECK(outcome(analyse(wire.packets)) == known_outcome);
  CHECK(warnings(analyse(wire.packets)) == "none");
}

}  // namespace t10pi::test
