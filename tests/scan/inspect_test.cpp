#include "scan/inspect.h"

#include "capture/scratch.h"
#include "scan/data_window.h"
#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

scan::InspectResult inspect(const Packets& packets, scan::CommandChoice choice) {
  const Scratch folder;
  return scan::inspect({{folder.save("a", pcap_bytes(packets))}}, {}, choice);
}

events::CommandNumber command_in(const Packets& packets, std::size_t packet) {
  const auto result = inspect(packets, {.frame = packet + 1});
  return result.inspection ? result.inspection->command.number : 0;
}

}  // namespace

TEST_CASE_METHOD(Host,
                 "inspecting gives each interval's bytes and findings, with the format known or inferred") {
  const bool discovered = GENERATE(true, false);
  if (discovered) discover(type1);
  const Payload payload = blocks(100, 40).flip_bit(7);
  write(100, payload);
  read(300, blocks(300, 16));

  Pipe pipe;
  pipe.write(pcap_bytes(duplicated(wire.packets)));
  pipe.close();
  const auto found = scan::inspect({{pipe.path()}}, {}, {.number = discovered ? 4U : 1U});
  REQUIRE(found.inspection);
  CHECK(found.inspection->unit.value().block_length == 512U);
  CHECK(found.inspection->first_time == wire.packets.front().time);
  const auto& intervals = found.inspection->intervals;
  REQUIRE(intervals.size() == 40);
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    CHECK(intervals[i].interval.lba.value == 100 + i);
    CHECK(intervals[i].bytes == slice(payload.bytes(), i * 520, 520));
    CHECK(intervals[i].findings.size() == (i == 7 ? 1 : 0));
  }
  CHECK(intervals[7].findings.at(0).cause == causes::Cause::bit_flip);
}

TEST_CASE_METHOD(Disk, "inspecting stops reading when the command has ended") {
  write(100, blocks(100, 2));
  write(200, blocks(200, 2));
  const Pipe never_closed;
  never_closed.write(pcap_bytes(wire.packets));
  CHECK(scan::inspect({{never_closed.path()}}, {}, {.number = 4}).inspection.value().intervals.size() == 2);
}

TEST_CASE_METHOD(Disk, "any frame of a command names it, though others are in flight") {
  const Payload first = blocks(100, 20);
  const Payload second = blocks(200, 20);
  const std::size_t command_packet = wire.packets.size();
  Task slow = session->start(disk_read(format, 100, first));
  read(200, second);
  session->finish(slow);
  CHECK(command_in(wire.packets, command_packet) == 4);
  CHECK(command_in(wire.packets, index_of(wire.packets, first.data(9).first(16))) == 4);
  CHECK(command_in(wire.packets, index_of(wire.packets, second.data(9).first(16))) == 5);

  Pipe pipe;
  pipe.write(pcap_bytes(wire.packets));
  pipe.close();
  CHECK(
      scan::inspect({{pipe.path()}}, {}, {.frame = command_packet + 1}).inspection.value().intervals.size() ==
      20);
}

TEST_CASE_METHOD(Disk, "inspecting says why there is no such command") {
  CHECK(mentions(inspect(wire.packets, {.number = 4}).error.value(),
                 "/a: there is no command 4; the capture has 3"));
  CHECK(mentions(inspect(wire.packets, {.frame = 9999}).error.value(), "there is no frame 9999"));
  CHECK(mentions(inspect(wire.packets, {.frame = 1}).error.value(),
                 "frame 1 carries no part of a SCSI command"));

  Pipe pipe;
  pipe.close();
  CHECK(scan::inspect({{pipe.path()}}, {}, {.frame = 1}).error == pipe.path() + ": it is empty");
  CHECK(mentions(scan::inspect({{"/dev/zero"}}, {}, {.frame = 1}).error.value(), "/dev/zero: not a "));
}

TEST_CASE("inspecting keeps a whole tape block of 16 MiB") {
  Rig rig;
  rig.load_tape(Lbp::crc32c);
  const Buffer block = random_bytes(0xFF'FFFF, 1);
  rig.run(tape_write(block));
  const auto found = inspect(rig.wire.packets, {.number = analyse(rig.wire.packets).totals.commands});
  REQUIRE(found.inspection.value().intervals.size() == 1);
  CHECK((found.inspection->intervals[0].bytes == block));
}

TEST_CASE("a data window keeps the first copy of the latest bytes") {
  const Buffer bytes = random_bytes(40'000, 1);
  scan::DataWindow window(16'384);
  window.add(5000, slice(bytes, 5000, 5000));
  CHECK(window.copy({4999, 6000}).empty());
  window.add(0, join({slice(bytes, 0, 5000), Buffer(100)}));
  CHECK(window.copy({10, 10'000}) == slice(bytes, 10, 9990));
  window.add(10'000, slice(bytes, 10'000));
  CHECK(window.copy({0, 1}).empty());
  CHECK(window.copy({30'000, 40'000}) == slice(bytes, 30'000));
}

}  // namespace t10pi::test
