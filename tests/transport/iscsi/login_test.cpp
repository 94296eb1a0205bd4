#include "support/fixtures.h"
#include "support/frames/iscsi.h"
#include "transport/listening.h"

namespace t10pi::test {
namespace {

// A connection whose login the test writes itself.
struct OwnLogin {
  void exchange(const std::string& offer, const std::string& answer, std::uint16_t status = 0) {
    session.send_pdu(0, session.header(0, 0x43, 0x87, 0), join({ascii(offer), Buffer(1)}));
    Buffer response = session.header(0, 0x23, status == 0 ? 0x87 : 0, 0);
    put_be(response, 36, 2, status);
    session.send_pdu(0, response, join({ascii(answer), Buffer(1)}));
  }

  Wire wire;
  IscsiSession session{wire, {.login = false}};
};

}  // namespace

TEST_CASE_METHOD(OwnLogin, "a failed login gives its reason") {
  static const std::vector<std::tuple<std::uint16_t, const char*, const char*>> table{
      {0x0201, "AuthMethod=CHAP", "0201h: authentication failed."},
      {0x0203, "TargetName=x", "no such target"},
      {0x0302, "TargetName=x", "out of resources"},
      {0x0200, "HeaderDigest=None", "offered no header digest"},
      {0x0200, "DataDigest=None", "offered no data digest"},
  };
  const auto& [status, offer, words] = each_of(table);
  exchange(offer, "", status);
  const Recording result = analyse(wire.packets);
  REQUIRE(warnings(result) == "login_failed");
  CHECK(mentions(result.warnings[0].message, words));
}

TEST_CASE_METHOD(OwnLogin, "a redirection is no failed login") {
  exchange("TargetName=x", "TargetAddress=10.0.0.9", 0x0101);
  CHECK(warnings(analyse(wire.packets)) == "none");
}

TEST_CASE_METHOD(OwnLogin, "a connection with markers is unread, and one that declines them is read") {
  const std::string key = GENERATE("OFMarker", "IFMarker");
  const bool agreed = GENERATE(true, false);
  exchange(key + "=Yes", key + (agreed ? "=Yes" : "=No"));
  const std::size_t before = wire.packets.size();
  run_known_traffic(session);
  const Recording result = analyse(wire.packets);
  CHECK(outcome(result) == (agreed ? "0 intervals" : known_outcome));
  CHECK(result.totals.unread_frames == (agreed ? wire.packets.size() - before : 0));
}

TEST_CASE("a session ends once, with its logout or its last connection, and not with the capture") {
  Wire wire;
  IscsiSession session(wire, {.connections = 2});
  discover(session, type1);
  session.tcp(1).close();
  CHECK(Listening(wire.packets).logouts.empty());
  if (GENERATE(false, true)) {
    session.send_pdu(0, session.header(0, 0x46, 0x80, 8));
    session.send_pdu(0, session.header(0, 0x26, 0x80, 8));
    CHECK(Listening(wire.packets).logouts.size() == 1);
  }
  session.tcp(0).close();
  const Listening heard(wire.packets);
  CHECK(heard.logouts == std::vector{heard.nexuses.at(0).id});
  CHECK(heard.nexuses.at(0).port == "1");
}

TEST_CASE_METHOD(OwnLogin, "an iSCSI overflow is passed on") {
  for (const unsigned flags : {0x84U, 0x82U}) {
    const Task task = session.start(disk_read(type1, 100, Payload(type1, 100, 1)));
    session.send_pdu(0, session.header(0, 0x21, flags, task.tag));
  }
  CHECK(Listening(wire.packets).overflows == std::vector{true, false});
}

TEST_CASE("a LUN of eight bytes is found in the middle of a connection") {
  Wire wire;
  IscsiSession session(wire, {.tcp = {.handshake = false}, .login = false});
  for (std::uint64_t lba = 100; lba < 124; lba += 8) {
    session.run(disk_read(type1, lba, Payload(type1, lba, 8)).on_lun(0x4100'E200'0000'0001 + lba % 16));
  }
  const Recording result = analyse(wire.packets);
  CHECK(outcome(result) == "24 intervals");
  CHECK(result.devices.size() == 2);
}

TEST_CASE("a sparse binary protocol is not iSCSI, whatever its port and its losses") {
  Wire wire;
  TcpConnection connection(wire, {.handshake = GENERATE(false, true)},
                           static_cast<std::uint16_t>(GENERATE(2424, 3260, 3225, 4420)));
  for (std::uint64_t number = 0; number < 80; ++number) {
    const Buffer body = join({be(4, 0x4A), be(4, 0xFFFFFFFF), Buffer(60 + number)});
    for (const From from : {From::initiator, From::target}) {
      connection.send(from, join({be(2, 0x1519), be(2, body.size()), be(2, number), Buffer(2), body}));
    }
  }
  const Recording result = analyse(dropped(wire.packets, 50));
  CHECK(result.totals.bytes_without_command == 0);
  CHECK(warnings(result) == "none");
}

}  // namespace t10pi::test
