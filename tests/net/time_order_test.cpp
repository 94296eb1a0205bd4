#include "net/taps.h"
#include "net/time_merger.h"
#include "support/fixtures.h"

namespace t10pi::test {
namespace {

constexpr std::int64_t one_ms = 1'000'000;

struct Merging {
  void feed(std::uint32_t interface, std::int64_t milliseconds, std::uint32_t interfaces = 2) {
    merger.feed({.number = ++fed,
                 .time = (1000 + milliseconds) * one_ms,
                 .bytes = bytes,
                 .interface = interface,
                 .interfaces = interfaces});
  }

  using Numbers = std::vector<FrameNumber>;
  Buffer bytes = Buffer(60);
  FrameNumber fed = 0;
  Numbers numbers;
  Numbers orders;
  std::size_t copied = 0;
  net::TimeMerger merger{[this](const Frame& frame, std::int64_t moved) {
    numbers.push_back(frame.number);
    orders.push_back(Moment{frame.number, frame.time, moved}.order());
    copied += frame.bytes.data() != bytes.data();
  }};
};

// Two paths to one unit take turns at writing a block, and the other reads it back. A frame every 2 ms.
struct TwoPaths {
  explicit TwoPaths(Transport carrier) {
    const std::array paths{open_session(wire, carrier, 0), open_session(wire, carrier, 1)};
    for (const auto& path : paths) {
      discover(*path, type1);
      path->run(identification(0x600A0B8000000001));
    }
    for (std::size_t round = 0; round < 40; ++round) {
      const Payload payload(type1, 100, 1, round % 3);
      paths[round % 2]->run(disk_write(type1, 100, payload));
      paths[1 - round % 2]->run(disk_read(type1, 100, payload));
    }
    for (const Packet& packet : paced(wire.packets, 2 * one_ms)) {
      const std::uint8_t host = packet.bytes[11];
      frames.push_back({packet, (carrier == Transport::iscsi ? host > 2 : host % 2 == 1) ? 1U : 0U});
    }
  }

  Wire wire;
  Tapped frames;
};

}  // namespace

TEST_CASE_METHOD(Merging, "frames of one interface pass at once and uncopied, with their jitter") {
  for (const int time : {0, 10, 8, 10, 5000, 4999}) feed(0, time, 1);
  CHECK(numbers == Numbers{1, 2, 3, 4, 5, 6});
  CHECK(copied == 0);
}

TEST_CASE_METHOD(Merging, "a frame waits just until every interface has shown a later one") {
  for (const int time : {0, 20, 40}) feed(0, time);
  CHECK(numbers.empty());
  for (const int time : {10, 30}) feed(1, time);
  CHECK(numbers == Numbers{1, 4, 2, 5});
  merger.flush();
  CHECK(numbers == Numbers{1, 4, 2, 5, 3});
  CHECK(orders == Numbers{1, 2, 3, 4, 5});
}

TEST_CASE_METHOD(Merging, "a silent interface holds the others up for two seconds") {
  for (const int time : {0, 1000, 1999}) feed(0, time);
  CHECK(numbers.empty());
  feed(0, 2000);
  CHECK(numbers == Numbers{1});
}

TEST_CASE_METHOD(Merging, "interfaces whose clocks differ by more than the window keep the file's order") {
  for (int time = 0; time < 6; ++time) feed(time % 2 == 0 ? 0U : 1U, time % 2 == 0 ? 60'000 + time : time);
  CHECK(numbers == Numbers{1, 2, 3, 4, 5, 6});
}

TEST_CASE_METHOD(Merging, "a file that has proved to be in order is no longer copied") {
  for (std::uint32_t time = 0; time < 2000; ++time) feed(time % 2, time, 3);
  copied = 0;
  feed(0, 2000, 3);
  CHECK(numbers.size() == fed);
  CHECK(copied == 0);
}

TEST_CASE_METHOD(Merging, "the frames that wait are limited in size") {
  bytes.resize(std::size_t{1} << 20U);
  for (int frame = 0; frame < 260; ++frame) feed(0, 0);
  CHECK(numbers.size() == 5);
}

TEST_CASE("two paths that were written in batches are judged in the order of their times") {
  const TwoPaths paths(GENERATE(Transport::iscsi, Transport::fcoe));
  const Recording result = analyse(in_batches(paths.frames, 250 * one_ms, GENERATE(0U, 1U)));
  CHECK(outcome(result) == "80 intervals");
  CHECK(warnings(result) == "none");
}

TEST_CASE("merged frames keep their numbers") {
  const Rig rig;
  run_known_traffic(*rig.session);
  const Tapped frames = in_batches(by_direction(paced(rig.wire.packets, one_ms)), 250 * one_ms);
  const Recording result = analyse(frames);
  REQUIRE(outcome(result) == known_outcome);
  const auto frame_in = [](const Recording& recording) { return recording.findings().at(1).frame - 1; };
  CHECK(frames.at(frame_in(result)).packet.bytes ==
        rig.wire.packets.at(frame_in(analyse(rig.wire.packets))).bytes);
}

TEST_CASE("batches whose interfaces are not known are named, and give no error") {
  Tapped frames = in_batches(TwoPaths(Transport::iscsi).frames, 250 * one_ms);
  for (TappedPacket& frame : frames) frame.interface = 0;
  const Recording result = analyse(frames);
  CHECK(result.warned(WarningKind::time_order));
  CHECK(result.totals.intervals == 80);
  CHECK(result.totals.errors == 0);
}

TEST_CASE("time that runs backwards in other traffic is not mentioned") {
  const Rig rig;
  run_known_traffic(*rig.session);
  Packets packets = rig.wire.packets;
  for (const std::int64_t hours : {1, -1}) {
    packets.insert(packets.begin() + 20, {link::ethernet, packets[0].time + hours * 3'600'000 * one_ms,
                                          join({Buffer(12), be(2, 0x0806), Buffer(46)})});
  }
  CHECK(outcome(analyse(packets)) == known_outcome);
  CHECK(warnings(analyse(packets)) == "none");
}

}  // namespace t10pi::test
