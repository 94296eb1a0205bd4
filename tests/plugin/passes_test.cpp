#include <array>
#include <fstream>

#include "plugin/results.h"
#include "plugin/sandbox.h"
#include "plugin/scenes.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"

namespace t10pi::test {
namespace {

using Frames = std::vector<std::uint64_t>;

// sharkd drives the dissectors as Wireshark's window does. It answers each request with one line.
std::vector<std::string> sharkd(const Sandbox& sandbox, const std::vector<std::string>& requests) {
  std::ofstream file(sandbox.path() + "/requests");
  for (const std::string& request : requests) file << R"({"jsonrpc":"2.0","id":1,)" << request << "}\n";
  file.close();
  std::vector<std::string> replies = lines_of(sandbox.run_unprivileged("sharkd - <requests").out);
  REQUIRE(replies.size() == requests.size());
  return replies;
}

std::string load(const std::string& file) { return R"("method":"load","params":{"file":")" + file + "\"}"; }

std::string click(std::size_t frame) {
  return R"("method":"frame","params":{"proto":true,"frame":)" + std::to_string(frame) + "}";
}

std::string plugin_part(const std::string& reply) {
  const std::size_t start = reply.find("T10 Protection Information");
  return start == std::string::npos ? "" : reply.substr(start);
}

}  // namespace

TEST_CASE("a late finding is shown on the current frame in one pass, and on its own in two") {
  const Packets packets = flipped_tape_read();
  const Sandbox sandbox(packets);
  const Frames own = reported_results(sandbox.check()).error_frames;
  REQUIRE(own.size() == 1);
  REQUIRE(own[0] < packets.size());

  CHECK(sandbox.matching("t10pi.error") == Frames{packets.size()});
  CHECK(sandbox.matching("t10pi.block_crc.bad && t10pi.belongs_in == " + std::to_string(own[0])) ==
        Frames{packets.size()});
  CHECK(sandbox.matching("t10pi.error", "-2") == own);
}

TEST_CASE("a filter finds what the whole tree shows") {
  const Sandbox sandbox(flipped_read());
  const Element dissection = sandbox.dissect();
  const std::uint64_t failure = dissection.first("t10pi.guard.bad").frame;
  const std::uint64_t status = dissection.first("t10pi.result").frame;
  REQUIRE(failure < status);

  CHECK(sandbox.matching("t10pi.cause == \"bit_flip\"") == Frames{status});
  CHECK(sandbox.matching("t10pi.cause == \"bit_flip\"", "-2") == Frames{failure});
  CHECK(sandbox.matching("_ws.expert.severity == \"Error\"") == Frames{failure});
  CHECK(sandbox.matching("t10pi.guard.status == \"Bad\"") == Frames{failure});
  CHECK(sandbox.matching("t10pi.lba == 2055") == Frames{status});
  CHECK(sandbox.matching("t10pi").size() == dissection.children.size());
}

TEST_CASE("a read filter renumbers frames, and loses no finding") {
  const std::string sample = GENERATE("iscsi-type1-faults", "iscsi-tape-crc32c-faults");
  CAPTURE(sample);
  const Sandbox sandbox(load_sample(sample));
  const Element dissection =
      sandbox.dissect("-2 -R 't10pi.error || t10pi.cdb || _ws.expert.group == \"Checksum\"'");
  CHECK(shown_results(dissection).findings == expected_results(sample).findings);
  for (const Element* command : dissection.holding("t10pi.command_in")) {
    const Element& start = dissection.children.at(command->first("t10pi.command_in").number() - 1);
    CHECK(start.holding("t10pi.cdb").at(0)->number() == command->number());
  }
}

TEST_CASE("one pass says so when only the end of the capture settles a finding") {
  const Payload payload = Payload({}, 0, 16).flip_bit(12);
  const Packets whole = iscsi_capture({read_capacity_16({}), disk_read({}, 0, payload)});
  // No acknowledgement follows the hole, so the engine waits for it to be filled.
  const Sandbox sandbox(dropped(whole, index_of(whole, payload.data(4).first(16))));
  const Ran ran = sandbox.run_unprivileged("tshark -r capture.pcap -Y t10pi.error");
  CHECK(ran.out.empty());
  CHECK_THAT(ran.err, Catch::Matchers::EndsWith(" 1 finding\n"));
  CHECK(sandbox.matching("t10pi.error", "-2") == reported_results(sandbox.check()).error_frames);
}

TEST_CASE("interfaces that were written in batches are merged by time, under Wireshark's frame numbers") {
  const Packets packets = flipped_read();
  std::array<Packets, 2> halves;
  for (std::size_t index = 0; index < packets.size(); ++index) halves.at(index % 2).push_back(packets[index]);
  const Sandbox sandbox;
  sandbox.add_capture("even.pcap", halves[0]);
  sandbox.add_capture("odd.pcap", halves[1]);
  REQUIRE(sandbox.run("mergecap -a -I none -F pcapng -w capture.pcap even.pcap odd.pcap").status == 0);

  const std::size_t bad = Sandbox(packets).matching("t10pi.error").at(0) - 1;
  const Element dissection = sandbox.dissect("-2");
  CHECK(dissection.first("t10pi.guard.bad").frame == bad % 2 * halves[0].size() + bad / 2 + 1);
  CHECK(dissection.all("t10pi.guard").size() == 8);
  CHECK(dissection.all("t10pi.warning").empty());
  check_same_results(shown_results(dissection), reported_results(sandbox.check()));
}

TEST_CASE("frames look the same in any order") {
  const Packets packets = flipped_read();
  const Sandbox sandbox(packets);
  const std::size_t count = packets.size();

  std::vector<std::string> requests{load("capture.pcap")};
  for (std::size_t frame = 1; frame <= count; ++frame) requests.push_back(click(frame));
  for (std::size_t frame = count; frame >= 1; --frame) requests.push_back(click(frame));
  const std::vector<std::string> replies = sharkd(sandbox, requests);
  std::string all;
  for (std::size_t frame = 1; frame <= count; ++frame) {
    CHECK(plugin_part(replies[frame]) == plugin_part(replies[2 * count + 1 - frame]));
    all += plugin_part(replies[frame]);
  }
  CHECK(all.find("bit_flip") != std::string::npos);
}

TEST_CASE("a new session starts afresh") {
  Packets packets = flipped_read();
  const std::size_t count = packets.size();
  const Packets again = packets;
  packets.insert(packets.end(), again.begin(), again.end());
  // As opening another file does, -M closes the session and numbers frames from 1 again.
  const auto lines = lines_of(Sandbox(packets)
                                  .run_unprivileged("tshark -r capture.pcap -M " + std::to_string(count) +
                                                    " -Y t10pi.error -T fields -e t10pi.command")
                                  .out);
  CHECK(lines == std::vector<std::string>{"3", "3"});
}

TEST_CASE("a live capture shows what the file does") {
  const std::string sample = "iscsi-type1-commands-faults";
  const Sandbox sandbox(load_sample(sample));
  const Ran ran = sandbox.run_unprivileged("cat capture.pcap | tshark -n -i - -T pdml -J t10pi");
  if (ran.err.find("ermission") != std::string::npos) {
    WARN("SKIPPED: this user may not run dumpcap");
    return;
  }
  check_same_counts(shown_results(parse_pdml(ran.out)), expected_results(sample));
}

}  // namespace t10pi::test
