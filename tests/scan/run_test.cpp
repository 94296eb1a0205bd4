#include "scan/run.h"

#include <thread>

#include "capture/scratch.h"
#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

struct KnownTraffic : Host {
  KnownTraffic() { run_known_traffic(*session); }

  scan::Outcome read(const std::vector<std::string>& paths, const scan::Control& control = {}) {
    const scan::Outcome ending = scan::run({paths}, {}, recording, control);
    recording.totals = ending.totals;
    return ending;
  }

  Scratch folder;
  Recording recording;
};

}  // namespace

TEST_CASE_METHOD(KnownTraffic, "a run reports a file's findings, times and progress") {
  const Buffer file = pcap_bytes(wire.packets);
  std::vector<scan::Progress> reports;
  const auto ending =
      read({folder.save("a", file)}, {.on_progress = [&](const auto& now) { reports.push_back(now); }});
  CHECK(outcome(recording) == known_outcome);
  CHECK(warnings(recording) == "none");
  CHECK(ending.totals.packets == wire.packets.size());
  CHECK(ending.first_time == wire.packets.front().time);
  CHECK(ending.last_time == wire.packets.back().time);
  CHECK_FALSE(ending.stopped);
  CHECK_FALSE(ending.error);
  REQUIRE_FALSE(reports.empty());
  CHECK(reports.back().bytes_total == file.size());
}

TEST_CASE_METHOD(KnownTraffic, "joined parts give the findings and frame numbers of the whole") {
  std::vector<std::string> parts;
  for (const Packet& packet : wire.packets)
    parts.push_back(folder.save(std::to_string(parts.size()), pcap_bytes({packet})));
  read(parts);
  REQUIRE(outcome(recording) == known_outcome);
  CHECK(recording.findings().back().frame == result().findings().back().frame);
}

TEST_CASE_METHOD(KnownTraffic,
                 "a cut file is a warning and a damaged one an error, and both keep their findings") {
  const bool damaged = GENERATE(false, true);
  const auto ending =
      read({folder.save("a", join({pcap_bytes(wire.packets), Buffer(damaged ? 99 : 9, 0xFF)}))});
  CHECK(outcome(recording) == known_outcome);
  CHECK(warnings(recording) == (damaged ? "none" : "truncated_file"));
  CHECK(ending.error.has_value() == damaged);
}

TEST_CASE_METHOD(KnownTraffic, "reading in place and on a second thread tell the same") {
  const Buffer file = pcap_bytes(wire.packets);
  const scan::Input input{
      {folder.save("cut", join({file, Buffer(9, 0xFF)})),
       folder.save("damaged", join({pcap_bytes({wire.packets.back()}), Buffer(99, 0xFF)}))}};
  const scan::Outcome in_place = read(input.paths);
  Recording threaded;
  scan::Pass pass(input, {}, threaded);
  while (pass.advance()) {
  }
  threaded.totals = pass.outcome().totals;
  for (const Recording* each : {&recording, &threaded}) {
    CHECK(outcome(*each) == known_outcome);
    CHECK(warnings(*each) == "truncated_file");
    CHECK(each->totals.packets == wire.packets.size() + 1);
  }
  CHECK(in_place.error.has_value());
  CHECK(in_place.error == pass.outcome().error);
}

TEST_CASE_METHOD(KnownTraffic, "what the caller throws is not blamed on the file") {
  const auto fail = [](const Frame& /*frame*/) -> bool { throw std::domain_error("the caller's"); };
  CHECK_THROWS_AS(read({folder.save("a", pcap_bytes(wire.packets))}, {.after_frame = fail}),
                  std::domain_error);
}

TEST_CASE_METHOD(KnownTraffic, "a run on a silent pipe can be stopped, and keeps its findings") {
  const Pipe pipe;
  pipe.write(join({pcap_bytes(wire.packets), Buffer(5)}));
  std::atomic<bool> stop = false;
  const auto stop_when_idle = [&](const scan::Progress& now) { stop = now.packets == wire.packets.size(); };
  const auto ending = read({pipe.path()}, {.stop = &stop, .on_progress = stop_when_idle});
  CHECK(ending.stopped);
  CHECK_FALSE(ending.error);
  CHECK(outcome(recording) == known_outcome);
  CHECK(warnings(recording) == "none");
}

TEST_CASE_METHOD(KnownTraffic, "runs on several threads do not disturb each other") {
  const scan::Input input{{folder.save("a", pcap_bytes(wire.packets))}};
  std::vector<Recording> recordings(4);
  std::vector<std::jthread> threads;
  threads.reserve(recordings.size());
  for (Recording& each : recordings)
    threads.emplace_back([&] { each.totals = scan::run(input, {}, each).totals; });
  threads.clear();
  for (const Recording& each : recordings) CHECK(outcome(each) == known_outcome);
}

}  // namespace t10pi::test
