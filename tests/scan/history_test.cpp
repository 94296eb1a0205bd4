#include "scan/history.h"

#include "capture/scratch.h"
#include "scan/index/command_index.h"
#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

// "4 write good; 5 read error"
std::string story(const scan::BlockHistory& history) {
  std::string text;
  for (const scan::BlockEvent& event : history.events) {
    text += (text.empty() ? "" : "; ") + std::to_string(event.command) + " ";
    text.append(scan::verb(event.effect)).append(" ").append(name(event.result));
  }
  return text;
}

// By reading the file, after checking that an index gives the same.
scan::BlockHistory history_of(const Packets& packets, std::uint64_t lba, events::DeviceId device = 0) {
  const Scratch folder;
  const scan::Input input{{folder.save("a", pcap_bytes(packets))}};
  scan::BlockHistory read = scan::history(input, {}, device, {lba}).history.value();

  events::Sink nobody;
  scan::CommandIndex index;
  scan::run_indexed(input, {}, nobody, index);
  const scan::BlockHistory indexed =
      scan::history({{"absent"}}, {}, device, {lba}, {}, &index).history.value();
  CHECK(story(indexed) == story(read));
  CHECK(std::ranges::equal(indexed.events, read.events, {}, &scan::BlockEvent::guards,
                           &scan::BlockEvent::guards));
  return read;
}

}  // namespace

TEST_CASE_METHOD(Disk, "a block's history has all that touched it, with that block's guard and result") {
  const Payload written = blocks(100, 8).flip_bit(6);
  write(100, written);
  write(108, blocks(108, 4));
  read(102, Payload(format, 102, 2).copy_interval(0, written, 2).copy_interval(1, written, 3).flip_bit(1));
  run(disk_read(format, 103, blocks(103, 1)).on_lun(1));
  run(unmap(104, 50));
  run(unmap(90, 14));
  read(96, blocks(96, 8), 0);
  run(format_unit(type1));

  const scan::BlockHistory history = history_of(wire.packets, 103);
  CHECK(story(history) == "4 write good; 6 read error; 9 unmap no_pi; 10 read no_pi; 11 format no_pi");
  CHECK(history.events.at(0).guards == std::vector<std::uint64_t>{written.guard(3)});
  CHECK(history.events.at(1).guards == std::vector<std::uint64_t>{written.guard(3)});
  CHECK(mentions(history.events.at(1).remark, "wrong guard (bit_flip)"));
  CHECK(history.events.at(3).guards.empty());
  CHECK(story(history_of(wire.packets, 106)) == "4 write error; 8 unmap no_pi; 11 format no_pi");
}

TEST_CASE_METHOD(Disk, "a history marks the one block of a read that is stale") {
  write(100, blocks(100, 2, 1));
  write(101, blocks(101, 1, 2));
  read(100, blocks(100, 2, 1));
  CHECK(story(history_of(wire.packets, 100)) == "4 write good; 6 read good");
  CHECK(story(history_of(wire.packets, 101)) == "4 write good; 5 write good; 6 read error");
  CHECK(scan::block_of_interest(result().last()) == pi::Lba{101});
}

TEST_CASE_METHOD(Disk, "WRITE SAME gives its one guard to the history of each block") {
  const Payload one = blocks(100, 1);
  run({.cdb = block_cdb(16, 0x93, {.lba = 100, .blocks = 50}), .data_out = one.bytes()});
  run({.cdb = block_cdb(16, 0x93, {.lba = 100, .blocks = 0}), .data_out = one.bytes()});
  const scan::BlockHistory history = history_of(wire.packets, 149);
  CHECK(story(history) == "4 write good; 5 write good");
  CHECK(history.events.at(0).guards == std::vector<std::uint64_t>{one.guard(0)});
  CHECK(story(history_of(wire.packets, 150)) == "5 write good");
}

TEST_CASE("a history follows a unit across its paths, and says what the capture lost") {
  Rig rig;
  const auto other = open_session(rig.wire, Transport::iscsi, 1);
  rig.discover(type1);
  rig.run(identification(0x6001));
  other->run(identification(0x6001));
  other->run(disk_write(type1, 100, rig.blocks(100, 20)));
  const Payload again = rig.blocks(100, 20, 1);
  rig.write(100, again);
  const Packets lossy = dropped(rig.wire.packets, index_of(rig.wire.packets, again.data(10).first(16)));
  CHECK(story(history_of(lossy, 110)) == "6 write good; 7 write unverified");
  CHECK(story(history_of(lossy, 100, analyse(lossy).commands.at(4).device)) == "6 write good; 7 write good");
}

}  // namespace t10pi::test
