#include <fmt/core.h>

#include "support/fixtures.h"
#include "support/frames/iscsi.h"

// Digests, and what error recovery sends again.
namespace t10pi::test {
namespace {

// With digests, and either error recovery level 1 or a login that was not captured.
struct Recovering {
  Recovering() { discover(session, type1); }

  void reject(const Task& task) {
    Buffer header = session.header(0, 0x3F, 0x80, 0xFFFFFFFF);
    header[2] = 0x02;
    session.send_pdu(0, header, session.header(0, 0x05, 0x80, task.tag));
  }
  [[nodiscard]] Recording result() const { return analyse(wire.packets); }

  Wire wire;
  IscsiSession session{wire,
                       {.login = GENERATE(true, false),
                        .header_digest = true,
                        .data_digest = true,
                        .immediate_data = false,
                        .recovery_level = 1}};
  Payload good{type1, 100, 4};
  Payload bad = Payload(good).flip_bit(2);
};

// For a read or write whose digest the function makes.
std::vector<Warning> digest_warnings(bool writes, std::uint32_t (*digest)(View), bool is_sent_again = false) {
  Wire wire;
  IscsiSession session(wire, {.data_digest = true});
  discover(session, no_pi);
  const Payload payload(no_pi, 100, 4);
  const Exchange exchange = writes ? disk_write(no_pi, 100, payload, 0) : disk_read(no_pi, 100, payload, 0);
  wire.crcs.digest = digest;
  session.run(exchange);
  wire.crcs = {};
  if (is_sent_again) session.run(exchange);
  return analyse(wire.packets).warnings;
}

template <std::uint8_t Change>
std::uint32_t digest_of_other_data(View data) {
  Buffer other = slice(data, 0);
  other[77] ^= Change;
  return crc32c(other);
}

}  // namespace

TEST_CASE_METHOD(Recovering, "a PDU that was damaged and rejected gives way to its second copy") {
  Task task = session.start(disk_write(type1, 100, good));
  session.damage_next_data(100);
  session.send_out(task, 0, 2080);
  reject(task);
  session.send_out(task, 0, 2080);
  session.respond(task);
  CHECK(outcome(result()) == "4 intervals");
  CHECK(warnings(result()) == "data_digest");
}

TEST_CASE_METHOD(Recovering, "the second copy of a rejected PDU is judged although the first was good") {
  Task task = session.start(disk_write(type1, 100, good));
  session.send_out(task, 0, 2080);
  reject(task);
  task.exchange = disk_write(type1, 100, bad);
  session.send_out(task, 0, 1000);
  session.send_out(task, 1000, 1080);
  session.respond(task);
  CHECK(outcome(result()) == "4 intervals; guard write 102; accepted_bad_data error");
}

TEST_CASE_METHOD(Recovering, "a rejected PDU whose second copy is missing is unverified") {
  Task task = session.start(disk_write(type1, 100, bad));
  session.send_out(task, 0, 2080);
  reject(task);
  session.respond(task);
  CHECK(outcome(result()) == "0 intervals, 4 unverified");
}

TEST_CASE_METHOD(Recovering, "read data that a SNACK asks for replaces the damaged copy") {
  Task task = session.start(disk_read(type1, 100, good));
  session.damage_next_data(100);
  session.send_in(task, 0, 1040);
  session.send_in(task, 1040, 1040);
  session.send_pdu(0, session.header(0, 0x10, 0x80, task.tag));
  session.send_in(task, 0, 1040);
  session.respond(task);
  CHECK(outcome(result()) == "4 intervals");
  CHECK(warnings(result()) == "data_digest");
}

TEST_CASE_METHOD(Recovering, "a hole in data that is held is unverified") {
  const Payload payload(type1, 200, 12);
  session.run(disk_read(type1, 200, payload));
  CHECK(outcome(analyse(dropped(wire.packets, index_of(wire.packets, payload.data(3))))) ==
        "8 intervals, 4 unverified");
}

TEST_CASE("a command outlasts its last connection only at error recovery level 2") {
  const unsigned level = GENERATE(0U, 2U);
  Wire wire;
  IscsiSession session(wire, {.recovery_level = level});
  discover(session, type1);
  Task task = session.start(disk_read(type1, 100, Payload(type1, 100, 4).flip_bit(2)));
  session.tcp().reset(From::initiator);
  task.connection = session.add_connection();
  session.manage(8, task);
  session.finish(task);
  CHECK(findings(analyse(wire.packets)) == (level == 2 ? "guard read 102" : "none"));
}

TEST_CASE("a wrong digest names its sender and both values") {
  const bool writes = GENERATE(true, false);
  const std::string message = digest_warnings(writes, [](View) { return 0U; }).at(0).message;
  CHECK(message.starts_with(writes ? "The initiator" : "The target"));
  CHECK(mentions(message, "0x00000000"));
  CHECK(mentions(message, fmt::format("{:#010x}", crc32c(Payload(no_pi, 100, 4).user_data()))));
  CHECK(mentions(message, "is at fault, not the link"));
}

TEST_CASE("a wrong digest tells a wrong sender from a bad link") {
  const auto said = [](std::uint32_t (*digest)(View)) { return digest_warnings(true, digest).at(0).message; };
  CHECK(mentions(said([](View data) { return ~crc32c(data); }), "final inversion"));
  CHECK(mentions(said([](View data) { return __builtin_bswap32(crc32c(data)); }), "reverse order"));
  CHECK(mentions(said([](View data) { return crc32c(data) ^ 0x100U; }), "One flipped bit"));
  CHECK(mentions(said(digest_of_other_data<0x20>), "One flipped bit"));
  CHECK(mentions(said(digest_of_other_data<0x5A>), "Either the initiator"));
}

TEST_CASE("bytes that pass their digest when sent again were changed by their sender") {
  const std::vector<Warning> said = digest_warnings(true, digest_of_other_data<0x5A>, true);
  REQUIRE(said.size() == 2);
  CHECK(mentions(said[1].message, "stable"));
}

}  // namespace t10pi::test
