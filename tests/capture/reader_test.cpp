#include <sys/stat.h>

#include <thread>

#include "capture/reading.h"

namespace t10pi::test {
namespace {

using Catch::Matchers::StartsWith;

std::string each_packer() { return GENERATE("gzip", "zstd", "lz4"); }

Buffer packed(const Scratch& folder, const std::string& packer, View bytes) {
  folder.save("plain", bytes);
  return ascii(folder.shell(packer + " -c plain"));
}

}  // namespace

TEST_CASE("a pcap file gives its frames, times and lengths, across many batches") {
  const Scratch folder;
  Packets packets = GENERATE(some_packets(0), some_packets(9000, link::ethernet, 20),
                             some_packets(60, link::linux_cooked_v2, 262144), some_packets(3, 147));
  if (!packets.empty()) packets.back().snapped = 77;
  if (!packets.empty()) packets.back().time = 4'000'000'000'000'000'123;  // After 2038.
  const Reading reading(folder.save("a", pcap_bytes(packets)));
  reading.check_is(packets);
  for (std::size_t i = 0; i < reading.numbers.size(); ++i) REQUIRE(reading.numbers[i] == i + 1);
}

TEST_CASE("the file header's snap length cuts nothing, and its link type is a LINKTYPE") {
  const Scratch folder;
  const Packets packets = some_packets(20, link::raw_ip);
  Buffer file = pcap_bytes(packets);
  put(file, 16, le32(96));
  put(file, 20, le32(GENERATE(101U, 12U, 14U, 0x2400'0065U)));
  Reading(folder.save("a", file)).check_is(packets);
}

TEST_CASE("compression is told by content, in a file or a pipe, in one stream or several") {
  const Scratch folder;
  const std::string packer = each_packer();
  if (!folder.has(packer)) return;
  CAPTURE(packer);
  const Packets packets = some_packets(700);
  const Buffer plain = pcap_bytes(packets);
  const Buffer whole = packed(folder, packer, plain);
  Reading(folder.save("a.pcap", whole)).check_is(packets);
  Reading(folder.save("twice", packed(folder, "gzip", whole))).check_is(packets);

  Pipe pipe;
  const Buffer streams = join({packed(folder, packer, slice(plain, 0, 7)), packed(folder, packer, {}),
                               packed(folder, packer, slice(plain, 7))});
  Reading(fed(pipe, streams)).check_is(packets);
}

TEST_CASE("a compressed pipe may arrive a byte at a time") {
  const Scratch folder;
  const std::string packer = each_packer();
  if (!folder.has(packer)) return;
  CAPTURE(packer);
  const Packets packets = some_packets(4, link::ethernet, 60);
  const Buffer file = packed(folder, packer, pcap_bytes(packets));
  Pipe pipe;
  const std::jthread writer([&] {
    for (std::size_t at = 0; at < file.size(); ++at) {
      pipe.write(slice(file, at, 1));
      pipe.wait_until_read();
    }
    pipe.close();
  });
  Reading(pipe.path()).check_is(packets);
}

TEST_CASE("a compressed file that is cut or damaged is read up to there") {
  const Scratch folder;
  const std::string packer = each_packer();
  if (!folder.has(packer)) return;
  CAPTURE(packer);
  const Packets packets = some_packets(1000);
  Buffer file = packed(folder, packer == "lz4" ? "lz4 -q -B4" : packer, pcap_bytes(packets));

  const Reading cut(
      folder.save("cut", slice(file, 0, GENERATE_COPY(values<std::size_t>({600'000, 700'001})))));
  CHECK(cut.cut_parts == std::vector<std::size_t>{0});
  CHECK(cut.error.empty());
  CHECK(cut.packets.size() > 500);
  CHECK(cut.is_start_of(packets));

  CHECK(Reading(folder.save("no checksum", slice(file, 0, file.size() - 1))).cut_parts.size() == 1);

  file.back() ^= 1U;
  const Reading damaged(folder.save("damaged", file));
  CHECK_THAT(damaged.error, Catch::Matchers::Matches(".*, cannot unpack its " + packer + " data .*"));
  CHECK(damaged.packets.size() > 500);
  CHECK(damaged.is_start_of(packets));
}

TEST_CASE("a file cut at any byte gives its whole frames, and says if it was cut inside one") {
  const Scratch folder;
  const Packets packets = some_packets(3, link::ethernet, 30);
  const Buffer file = pcap_bytes(packets);
  std::size_t whole = 0;
  std::size_t boundary = 24;
  for (std::size_t size = boundary; size <= file.size(); ++size) {
    if (size == boundary + 16 + packets[whole].bytes.size()) {
      boundary = size;
      ++whole;
    }
    CAPTURE(size);
    const Reading reading(folder.save("a", slice(file, 0, size)));
    REQUIRE(reading.packets.size() == whole);
    REQUIRE(reading.cut_parts.empty() == (size == boundary));
    REQUIRE(reading.error.empty());
  }
}

TEST_CASE("a damaged record ends the file with an error, after the frames before it") {
  const Scratch folder;
  const Packets packets = some_packets(10);
  const Buffer junk(4000, GENERATE(std::uint8_t{0x00}, std::uint8_t{0x7F}));
  const Reading reading(folder.save("a", join({pcap_bytes(packets), junk})));
  CHECK(reading.packets.size() == 10);
  CHECK_THAT(reading.error, StartsWith(folder.path("a") + ": after frame 10, the file is damaged ("));
}

TEST_CASE("what is no capture gets one line with its name and the cause") {
  const Scratch folder;
  const std::string no_capture = T10PI_HAS_WIRETAP ? "not a capture file" : "not a pcap or pcapng file";
  const auto [path, cause] = GENERATE_REF(table<std::string, std::string>({
      {"missing", "No such file"},
      {".", "Is a directory"},
      {"empty", "it is empty"},
      {"short", "the file is cut short"},
      {"archive", "it is a zip archive"},
      {"text", no_capture},
      {"json", no_capture},
      {"picture", no_capture},
      {"zeros", no_capture},
      {"endless", no_capture},
  }));
  folder.save("empty", {});
  folder.save("short", slice(pcap_bytes({}), 0, 23));
  folder.save("archive", ascii("PK\3\4 and so on"));
  folder.save("text", ascii("The guard check failed again last night.\n"));
  folder.save("json", ascii("{\"schema\": 1}\n"));
  folder.save("picture", join({ascii("\x89PNG\r\n\x1A\n"), random_bytes(500, 1)}));
  folder.save("zeros", Buffer(50'000));
  folder.shell("ln -s /dev/zero endless");

  const Reading reading(folder.path(path));
  CHECK(reading.packets.empty());
  CHECK_THAT(reading.error, StartsWith(folder.path(path) + ": " + cause));
  CHECK(reading.error.find('\n') == std::string::npos);
}

TEST_CASE("random bytes are never taken for a capture") {
  const Scratch folder;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Buffer junk = random_bytes(1 + seed * seed, seed);
    // Small numbers pass for lengths and types more often.
    if (seed % 2 == 0) std::ranges::replace_if(junk, [](std::uint8_t byte) { return byte > 40; }, 0);
    CAPTURE(seed);
    REQUIRE_THAT(Reading(folder.save("junk", junk)).error, StartsWith(folder.path("junk") + ": not a "));
  }
}

TEST_CASE("joined parts continue the frame numbers, even after one that is cut") {
  const Scratch folder;
  const Buffer first = pcap_bytes(some_packets(3));
  const Reading reading({folder.save("0", slice(first, 0, first.size() - 1)),
                         folder.save("1", pcap_bytes({})),
                         folder.save("2", pcap_bytes(some_packets(2, link::raw_ip))), folder.path("3")});
  CHECK(reading.numbers == std::vector<FrameNumber>{1, 2, 3, 4});
  CHECK(reading.packets.back().link == link::raw_ip);
  CHECK(reading.cut_parts == std::vector<std::size_t>{0});
  CHECK_THAT(reading.error, StartsWith(folder.path("3") + ": No such file"));
}

TEST_CASE("frames from a pipe come as they arrive, and a reader can leave a silent one") {
  const Packets packets = some_packets(5);
  const Pipe pipe;
  pipe.write(pcap_bytes(packets));
  capture::Reader reader({pipe.path()});
  Reading reading;
  while (reading.packets.size() < packets.size()) reading.take(reader);
  reading.check_is(packets);
  CHECK(reader.next(std::chrono::milliseconds(10)) == nullptr);
}

TEST_CASE("a FIFO waits for its writer") {
  const Scratch folder;
  REQUIRE(mkfifo(folder.path("fifo").c_str(), 0600) == 0);
  const Packets packets = some_packets(200);
  capture::Reader reader({folder.path("fifo")});
  CHECK(reader.next(std::chrono::milliseconds(50)) == nullptr);
  folder.save("fifo", pcap_bytes(packets));
  Reading reading;
  while (!reading.ended) reading.take(reader);
  reading.check_is(packets);
}

#if T10PI_HAS_WIRETAP

TEST_CASE("other tools' formats give the same frames, from a file, compressed, and from a pipe") {
  const Scratch folder;
  if (!folder.has("editcap")) return;
  const std::string format = GENERATE("netmon1", "netmon2", "snoop", "ngsniffer", "ngwsniffer_2_0", "nettl",
                                      "commview-ncf", "k12text", "modpcap", "rh6_1pcap", "suse6_3pcap");
  CAPTURE(format);
  const Packets packets = load_sample("iscsi-type1-commands-faults");
  folder.save("in", pcap_bytes(packets));
  folder.shell("editcap -F " + format + " in out.pcap && gzip -c out.pcap > packed");
  Pipe pipe;
  for (const std::string& path :
       {folder.path("out.pcap"), folder.path("packed"), fed(pipe, folder.load("out.pcap"))}) {
    Reading(path).check_is(packets, false);
  }
}

TEST_CASE("several threads can read other tools' formats at once") {
  const Scratch folder;
  if (!folder.has("editcap")) return;
  const Packets packets = load_sample("iscsi-type1-clean");
  folder.save("in", pcap_bytes(packets));
  folder.shell("editcap -F snoop in whole && head -c -1 whole > cut");
  capture::Reader first({folder.path("whole")});
  capture::Reader second({folder.path("cut")});
  Reading(folder.path("whole")).check_is(packets);
  Reading whole;
  Reading cut;
  while (!whole.ended) whole.take(first);
  while (!cut.ended) cut.take(second);
  whole.check_is(packets);
  CHECK(cut.is_start_of(packets));
  CHECK(cut.cut_parts.size() == 1);
}

#endif

}  // namespace t10pi::test
