#include "transport/rdma/fixtures.h"

namespace t10pi::test {

TEST_CASE("iSER write data is placed under either convention for its address") {
  const auto [immediate, first_burst] =
      GENERATE(table<std::size_t, std::size_t>({{0, 0}, {1000, 0}, {1000, 6000}, {0, 6000}}));
  const IserOptions options{.link = {.carrier = each_kind_of_carrier()},
                            .login = GENERATE(true, false),
                            .immediate = immediate,
                            .first_burst = first_burst,
                            .address_of_first_byte = GENERATE(false, true),
                            .address = GENERATE(std::uint64_t{0}, ~std::uint64_t{0} - 40 * 520 + 1)};
  CAPTURE(immediate, first_burst, options.login, options.address_of_first_byte, options.address);
  IserDisk disk(options);
  Task task =
      disk.session.start(disk_write(type1, 100, Payload(type1, 100, 40).flip_bit(39)).ending(guard_failed));
  while (task.left_out() != 0)
    disk.session.send_out(task, task.sent_out, std::min<std::size_t>(task.left_out(), 3000));
  disk.session.finish(task);
  CHECK(outcome_and_warnings(disk.result()) == "40 intervals; guard write 139; device_reported");
}

TEST_CASE("a READ that fits both conventions is not guessed at") {
  IserDisk disk({.immediate = 1040, .address_of_first_byte = GENERATE(false, true)});
  Task task = disk.session.start(write_of(100, 8));
  disk.take([&] { disk.session.send_out(task, 1040, 1040); });
  disk.session.send_out(task, 2080, 1040);
  disk.session.finish(task);
  const Recording recording = disk.result();
  CHECK(findings(recording) == "none");
  CHECK(recording.totals.unverified >= 2);
}

TEST_CASE("the first burst places a READ when the last Data-Out was lost") {
  IserDisk disk({.first_burst = 4160});
  const Exchange write = write_of(100, 16);
  disk.session.run(write);
  const std::size_t last = index_of(disk.wire.packets, View(write.data_out).subspan(4100, 20));
  CHECK(outcome(analyse(dropped(disk.wire.packets, last))) == "15 intervals, 1 unverified");
}

TEST_CASE("iSER's first header, without addresses, is read") {
  Wire wire;
  IserSession session(wire, {.login = GENERATE(true, false),
                             .immediate = 1000,
                             .address_of_first_byte = true,
                             .short_header = true});
  run_known_traffic(session);
  CHECK(outcome_and_warnings(analyse(wire.packets)) == known_outcome);
}

TEST_CASE("buffers at one address are told apart by their keys") {
  IserDisk disk({.link = {.carrier = each_kind_of_carrier()}, .address = 0});
  std::array tasks{disk.session.start(read_of(100, 8)), disk.session.start(write_of(200, 8)),
                   disk.session.start(read_of(300, 8)), disk.session.start(write_of(400, 8))};
  RdmaLink& link = disk.session.link();
  for (const std::size_t index : {3U, 1U})
    link.request_read(disk.session.buffer_of(tasks[index], true), 4160);
  for (const std::size_t index : {2U, 0U}) disk.session.send_in(tasks[index], 2000, 2160);
  for (const std::size_t index : {3U, 1U}) {
    link.answer_read(tasks[index].exchange.data_out);
    tasks[index].sent_out = 4160;
    disk.session.send_in(tasks[index - 1], 0, 2000);
  }
  for (Task& task : tasks) disk.session.respond(task);
  CHECK(outcome_and_warnings(disk.result()) == "32 intervals");
}

TEST_CASE("data that fits two commands is unverified") {
  IserDisk disk({.one_key = true});
  std::array tasks{disk.session.start(read_of(100, 8)), disk.session.start(read_of(200, 8))};
  for (Task& task : tasks) disk.session.send_in(task, 0, 4160);
  for (Task& task : tasks) disk.session.respond(task);
  disk.session.run(read_of(300, 2));
  CHECK(outcome_and_warnings(disk.result()) == "2 intervals, 16 unverified; warned of data_without_command");
}

TEST_CASE("a buffer passes on from a command whose status was lost") {
  IserDisk disk({.one_key = true});
  Task task = disk.session.start(read_of(100, 8));
  if (GENERATE(false, true)) disk.session.send_in(task, 0, 4160);
  disk.take([&] { disk.session.finish(task); });
  disk.session.run(read_of(200, 4));
  disk.session.run(disk_read(type1, 300, Payload(type1, 300, 4).flip_bit(3)));
  const Recording recording = disk.result();
  CHECK(findings(recording) == "guard read 303");
  CHECK(recording.commands.at(4).intervals == 4);
}

TEST_CASE_METHOD(IserDisk, "an access that leaves its buffer fits no command") {
  Task task = session.start(read_of(100, 2));
  session.link().write(session.buffer_of(task, false).after(520), task.exchange.data_in);
  task.sent_in = 1040;
  session.respond(task);
  const Recording recording = result();
  CHECK(outcome_and_warnings(recording) == "0 intervals, 2 unverified; warned of data_without_command");
  CHECK(recording.totals.bytes_without_command == 1040);
}

TEST_CASE("a short tape read ends at its residual, whatever fills the buffer") {
  Wire wire;
  IserSession session(wire, {.link = {.carrier = each_kind_of_carrier()}});
  session.run(inquiry(tape_device));
  session.run(mode_select({.pages = data_protection_page(Lbp::crc32c), .ten_byte = true}));
  const Buffer block = tape_block(Lbp::crc32c, 1500);
  Task task = session.start(tape_read(block, 4096, 0x02));
  session.link().write(session.buffer_of(task, false),
                       join({block, GENERATE(Buffer(2596), random_bytes(2596, 1))}));
  CHECK(findings(analyse(wire.packets)) == "none");
  task.sent_in = block.size();
  session.respond(task);
  CHECK(outcome_and_warnings(analyse(wire.packets)) == "1 intervals");
}

TEST_CASE_METHOD(IserDisk, "what fills a disk read's buffer beyond the residual is no fault") {
  Task task = session.start(read_of(100, 4));
  session.link().write(session.buffer_of(task, false),
                       join({slice(task.exchange.data_in, 0, 1040), Buffer(1040)}));
  task.sent_in = 1040;
  session.respond(task);
  CHECK(findings(result()) == "none");
}

TEST_CASE("a command may move data both ways over RDMA") {
  Wire wire;
  const auto session = open_rdma_session(wire, GENERATE(false, true), {});
  session->run(
      {.cdb = join({Buffer{0xC0}, Buffer(9)}), .data_out = Buffer(6000, 1), .data_in = Buffer(9000, 2)});
  struct : Recording {
    void on_data(const events::Command& /*command*/, events::Direction direction, std::uint64_t /*offset*/,
                 const Chunk& chunk) override {
      (direction == events::Direction::read ? in : out) += chunk.size();
    }
    std::size_t in = 0;
    std::size_t out = 0;
  } moved;
  analyse(wire.packets, {.details = true}, moved);
  CHECK(moved.out == 6000);
  CHECK(moved.in == 9000);
  CHECK(warnings(moved) == "none");
}

TEST_CASE("long CDBs and task management work over RDMA") {
  Wire wire;
  const auto session = open_rdma_session(wire, GENERATE(false, true), {.mtu = 256});
  discover(*session, type2);
  session->run(
      disk_write(type2, 100, Payload(type2, 100, GENERATE(2U, 20U)).flip_bit(1)).ending(guard_failed));
  Task aborted = session->start(disk_read(type2, 200, Payload(type2, 200, 4)));
  session->start(disk_read(type2, 300, Payload(type2, 300, 4)));
  session->abort(aborted);
  CHECK(!analyse(wire.packets).last().aborted);
  session->reset_lun(0);
  const Recording recording = analyse(wire.packets);
  CHECK(findings(recording) == "guard write 101");
  CHECK(recording.commands.at(4).aborted);
  CHECK(recording.last().aborted);
}

TEST_CASE_METHOD(IserDisk, "a message that is not iSER is reported, and reading goes on") {
  session.link().send(From::initiator, Buffer(GENERATE(5U, 200U), 0xEE));
  session.run(read_of(100, 2));
  CHECK(outcome_and_warnings(result()) == "2 intervals; warned of lost_framing");
}

}  // namespace t10pi::test
