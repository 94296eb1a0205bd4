#include "base/limits.h"

#include <algorithm>

#include "support/fixtures.h"
#include "support/frames/iscsi.h"

// Each test goes past one limit, and then shows that the engine still works.
namespace t10pi::test {
namespace {

// Frames go straight to the engine, and only commands with findings are kept.
struct Stream : Recording {
  void on_command_end(const events::Command& command) override {
    if (!command.findings.empty()) commands.push_back(command);
  }

  void check_still_works(Session& session) {
    run_known_traffic(session);
    engine.finish();
    std::ranges::sort(commands, {}, &events::Command::number);
    CHECK(test::findings(*this) == "guard write 1033; ref_tag read 2017");
    CHECK(warned(WarningKind::limit_reached));
    CHECK(warnings.size() < 1000);
  }

  engine::Engine engine{{}, *this};
  FrameNumber frames = 0;
  FrameNumber lost_frame = 0;
  Wire wire{[this](const Packet& packet) {
    if (++frames != lost_frame) engine.feed(as_frame(packet, frames));
  }};
};

}  // namespace

TEST_CASE_METHOD(Stream, "past the limit on connections, the oldest is dropped") {
  for (std::uint32_t host = 0; host < limits::connections + 10; ++host) {
    const IscsiSession idle(wire, {.tcp = {.initiator_host = 1000 + host, .checksums = false}});
  }
  IscsiSession session(wire);
  check_still_works(session);
}

TEST_CASE_METHOD(Stream, "past the limit on outstanding commands, the oldest is dropped") {
  IscsiSession session(wire);
  const Exchange unanswered{.cdb = read_cdb(16, {.blocks = 1}), .read_length = 520};
  for (std::size_t i = 0; i < limits::outstanding_commands + 10; ++i) session.start(unanswered);
  CHECK(engine.totals().commands >= 10);
  check_still_works(session);
  CHECK(engine.totals().commands == limits::outstanding_commands + 10 + known_commands);
}

TEST_CASE_METHOD(Stream, "past the limit on paths, the oldest is dropped") {
  IscsiSession session(wire);
  const Exchange probe{.cdb = bare_cdb(0x00)};
  for (std::uint64_t i = 0; i < limits::paths + 10; ++i)
    session.run(probe.on_lun(0xD200000000000000 + (i << 32U)));
  check_still_works(session);
}

TEST_CASE_METHOD(Stream, "past the limit on out-of-order bytes, the hole is given up") {
  IscsiSession session(wire, {.tcp = {.checksums = false, .segment_sizes = fixed_sizes(60000)},
                              .pdu_sizes = fixed_sizes(262144)});
  const std::size_t size = limits::out_of_order_bytes_per_stream + limits::mebibyte;
  lost_frame = frames + 3;
  session.run({.cdb = read_cdb(16, {.blocks = size / 512, .protect = 0}), .data_in = Buffer(size)});
  CHECK(engine.totals().commands == 1);
  check_still_works(session);
}

TEST_CASE_METHOD(Stream, "a command that claims 4 GiB is unverified") {
  const auto session = open_session(wire, GENERATE(Transport::iscsi, Transport::fcoe));
  discover(*session, type1);
  constexpr std::size_t blocks = 0xFFFFFFFF / 520;
  Task task = session->start({.cdb = read_cdb(16, {.blocks = blocks}),
                              .data_in = Payload(type1, 0, 4).bytes(),
                              .read_length = blocks * 520});
  session->send_in(task, 0, 4 * 520);
  task.sent_in = blocks * 520;
  session->respond(task);
  check_still_works(*session);
  CHECK(engine.totals().intervals + engine.totals().unverified == blocks + 84);
}

TEST_CASE_METHOD(Disk, "an interval past the limit is unverified") {
  discover({1, 2 * limits::interval_bytes, 1});
  read(100, blocks(100, 1));
  CHECK(outcome(result()) == "0 intervals, 1 unverified");
}

TEST_CASE("findings past the limit of a command are counted but not listed") {
  Rig rig;
  rig.discover({2, 512, 64});
  const std::size_t intervals = limits::findings_per_command + 640;
  rig.read(100, Payload(rig.format, 50, intervals / 64));
  const Recording result = analyse(rig.wire.packets);
  CHECK(result.last().findings.size() == limits::findings_per_command);
  CHECK(result.last().unlisted_findings == 640);
  CHECK(result.totals.errors == intervals);
}

TEST_CASE_METHOD(Stream, "past the limit on memory for open commands, data is unverified") {
  IscsiSession session(wire, {.tcp = {.checksums = false, .segment_sizes = fixed_sizes(60000)},
                              .pdu_sizes = fixed_sizes(262144)});
  // Only the end of each interval arrives, so that it has to be kept.
  const Format huge{1, limits::interval_bytes, 1};
  discover(session, huge, 1);
  const Exchange exchange{.cdb = read_cdb(16, {.blocks = 1}), .data_in = Buffer(huge.wire_block()), .lun = 1};
  for (std::size_t held = 0; held <= limits::open_command_bytes + limits::mebibyte;
       held += huge.block_length) {
    Task task = session.start(exchange);
    session.send_in(task, 8, huge.block_length);
  }
  check_still_works(session);
}

}  // namespace t10pi::test
