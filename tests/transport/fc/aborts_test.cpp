#include "support/fixtures.h"
#include "support/frames/fcp.h"
#include "transport/listening.h"

// Exchanges that end otherwise than with a SCSI status.
namespace t10pi::test {
namespace {

struct Aborting {
  Aborting() { discover(session, type1); }

  void send_abts(std::uint32_t exchange, std::uint64_t parameter = 0) {
    session.send_frame(
        {.r_ctl = 0x81, .type = 0, .f_ctl = 0x090000, .ox_id = exchange, .parameter = parameter}, {});
  }
  void accept_abts(std::uint32_t exchange) {
    session.send_frame({From::target, 0x84, 0, 0x190000, exchange}, Buffer(12));
  }
  void send_response(const Task& task, std::uint8_t flags, std::uint8_t code) {
    session.send_frame({From::target, 0x07, 0x08, 0x190000, task.tag, task.responder_tag},
                       join({Buffer(10), Buffer{flags, 0}, Buffer(8), be(4, 8), be(4, code), Buffer(4)}));
  }
  [[nodiscard]] Recording result() const { return analyse(wire.packets); }

  Wire wire;
  FcpSession session{wire};
};

}  // namespace

TEST_CASE_METHOD(Aborting, "a write that its response code fails was not stored") {
  const std::uint8_t code = GENERATE(std::uint8_t{0}, std::uint8_t{1});
  const Payload old(type1, 100, 2, 1);
  session.run(disk_write(type1, 100, old));
  Task task = session.start(disk_write(type1, 100, Payload(type1, 100, 2, 2)));
  session.send_out(task, 0, 1040);
  send_response(task, 0x01, code);
  session.run(disk_read(type1, 100, old));
  CHECK(mentions(verdicts(result()), "stale_read") == (code == 0));
  CHECK(result().commands.at(4).status.has_value() == (code == 0));
}

TEST_CASE_METHOD(Aborting, "an FCP overflow is passed on") {
  send_response(session.start(disk_read(type1, 100, Payload(type1, 100, 1))), 0x04, 0);
  CHECK(Listening(wire.packets).overflows == std::vector{false, false, false, true});
}

TEST_CASE_METHOD(Aborting, "a reset that gets no answer does not take a later command's") {
  session.send_frame({.r_ctl = 0x06, .f_ctl = 0x290000, .ox_id = 7},
                     join({Buffer(10), Buffer{0x10}, Buffer(21)}));
  if (GENERATE(true, false)) send_abts(7);
  session.run(disk_write(type1, 100, Payload(type1, 100, 4).flip_bit(2)).tagged(7));
  CHECK(outcome(result()) == "4 intervals; guard write 102; accepted_bad_data error");
}

TEST_CASE_METHOD(Aborting, "frames that cross an ABTS are dropped, as their receiver drops them") {
  Task task = session.start(disk_read(type1, 100, Payload(type1, 100, 8).flip_bit(6)).tagged(7));
  session.send_in(task, 0, 2080);
  send_abts(7);
  session.finish(task);
  if (GENERATE(true, false)) accept_abts(7);
  session.run(disk_read(type1, 200, Payload(type1, 200, 2).flip_bit(1)).tagged(7));
  CHECK(outcome(result()) == "6 intervals; guard read 201");
  CHECK(result().commands.at(3).aborted);
  CHECK(warnings(result()) == "none");
}

TEST_CASE_METHOD(Aborting, "an ABTS for one sequence leaves the exchange open") {
  Task task = session.start(disk_read(type1, 100, Payload(type1, 100, 8).flip_bit(6)));
  send_abts(task.tag, 1);
  accept_abts(task.tag);
  session.finish(task);
  CHECK(outcome(result()) == "8 intervals; guard read 106");
}

}  // namespace t10pi::test
