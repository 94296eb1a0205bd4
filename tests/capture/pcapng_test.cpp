#include <map>

#include "capture/reading.h"

namespace t10pi::test {
namespace {

// Writes blocks as the pcapng draft lays them out.
struct Pcapng {
  Buffer file;
  bool big_endian = false;

  [[nodiscard]] Buffer number(std::size_t size, std::uint64_t value) const {
    Buffer bytes = be(size, value);
    if (!big_endian) std::ranges::reverse(bytes);
    return bytes;
  }
  void block(std::uint32_t type, Buffer body) {
    body.resize(body.size() + padding(body.size()));
    const Buffer length = number(4, body.size() + 12);
    append(file, join({number(4, type), length, body, length}));
  }
  void section(bool big = false) {
    big_endian = big;
    block(0x0A0D0D0A, join({number(4, 0x1A2B3C4D), number(2, 1), number(2, 0), number(8, UINT64_MAX)}));
  }
  void interface(int link_type, std::uint32_t snap_length = 0) {
    const Buffer nanoseconds = join({number(2, 9), number(2, 1), Buffer{9, 0, 0, 0}, number(4, 0)});
    block(1, join({number(2, static_cast<unsigned>(link_type)), number(2, 0), number(4, snap_length),
                   nanoseconds}));
  }
  void packet(std::size_t interface_id, const Packet& packet) {
    const auto time = static_cast<std::uint64_t>(packet.time);
    block(6, join({number(4, interface_id), number(4, time >> 32U), number(4, time & UINT32_MAX),
                   number(4, packet.bytes.size()), number(4, packet.bytes.size() + packet.snapped),
                   packet.bytes}));
  }
};

}  // namespace

TEST_CASE("pcapng may mix sections, byte orders, link types and snap lengths, also in a pipe") {
  const std::vector<int> links{link::ethernet, link::linux_cooked_v2, link::raw_ip, link::fc2};
  // Short frames put block headers across the borders of every buffer.
  Packets packets = some_packets(12'000, link::ethernet, 40);
  Random random(5);
  Pcapng writer;
  std::vector<int> interfaces;
  for (std::size_t i = 0; i < packets.size(); ++i) {
    if (i % 5000 == 0) {
      writer.section();  // With nothing in it.
      writer.section(i == 5000);
      interfaces.clear();
    }
    if (interfaces.empty() || random.one_in(300)) {
      interfaces.push_back(links[random.below(links.size())]);
      writer.interface(interfaces.back(), static_cast<std::uint32_t>(random.below(60)));
    }
    const std::size_t chosen = random.below(interfaces.size());
    packets[i].link = interfaces[chosen];
    writer.packet(chosen, packets[i]);
  }
  const Scratch folder;
  Reading(folder.save("a", writer.file)).check_is(packets);
  Pipe pipe;
  Reading(fed(pipe, ascii(folder.shell("gzip -1 -c a")))).check_is(packets);
}

TEST_CASE("a frame knows its interface, and where it lies in the parts of a plain capture") {
  const Packets packets = some_packets(3);
  Pcapng writer;
  for (int section = 0; section < 2; ++section) {
    writer.section();
    for (int count = 0; count < 3; ++count) writer.interface(link::ethernet);
    for (std::size_t i = 0; i < packets.size(); ++i) writer.packet(2 - i, packets[i]);
  }
  const Scratch folder;
  const Buffer both = join({writer.file, pcap_bytes(packets)});
  capture::Reader reader({folder.save("a", writer.file), folder.save("b", pcap_bytes(packets))});
  std::string interfaces;
  for (bool ended = false; !ended;) {
    const capture::Batch* batch = reader.next(std::chrono::minutes(1));
    REQUIRE(batch != nullptr);
    for (const Frame& frame : batch->frames) {
      interfaces += std::to_string(frame.interface) + "/" + std::to_string(frame.interfaces) + " ";
      CHECK(slice(both, frame.stored_at, frame.bytes.size()) == slice(frame.bytes, 0));
    }
    ended = batch->last;
  }
  CHECK(interfaces == "2/3 1/3 0/3 2/3 1/3 0/3 0/1 0/1 0/1 ");
}

TEST_CASE("AIX's pcap has nanoseconds, and an interface type for a link type") {
  const Packets packets = some_packets(3);
  Buffer file = pcap_bytes(packets);
  put(file, 0, join({le32(0xA1B2C3D4), le32(0x00020002)}));
  put(file, 20, le32(6));
  const Scratch folder;
  Reading(folder.save("a", file)).check_is(packets);
}

TEST_CASE("pcapng frames have the numbers that Wireshark gives them") {
  const Packet packet{link::ethernet, 1, Buffer(60, 0xAA)};
  Pcapng writer;
  for (int section = 0; section < 2; ++section) {
    writer.section();
    writer.interface(link::ethernet);
    writer.packet(0, packet);
    writer.block(0xBAD, Buffer(8, 1));   // Custom: numbered.
    writer.block(4, Buffer(4, 0));       // Name resolution: not numbered.
    writer.block(0x7777, Buffer(8, 1));  // Unknown: likewise.
    writer.packet(0, packet);
    writer.block(0x40000BAD, Buffer(8, 1));
  }
  const Scratch folder;
  CHECK(Reading(folder.save("a", writer.file)).numbers == std::vector<FrameNumber>{1, 3, 5, 7});
  if (!folder.has("tshark")) return;
  CHECK(folder.shell("tshark -r a -Y eth -T fields -e frame.number 2>/dev/null") == "1\n3\n5\n7\n");
}

TEST_CASE("simple and obsolete packet blocks are read") {
  Pcapng writer{.big_endian = GENERATE(false, true)};
  writer.section(writer.big_endian);
  writer.interface(link::ethernet, 32);
  writer.interface(link::raw_ip);
  writer.block(3, join({writer.number(4, 100), Buffer(32, 1)}));
  writer.block(
      2, join({writer.number(2, 1), Buffer(10), writer.number(4, 8), writer.number(4, 8), Buffer(8, 2)}));
  const Scratch folder;
  Reading(folder.save("a", writer.file))
      .check_is({{link::ethernet, 0, Buffer(32, 1), 68}, {link::raw_ip, 0, Buffer(8, 2)}});
}

TEST_CASE("a pcapng file cut at any byte gives its whole frames, and says if it was cut inside a block") {
  Pcapng writer;
  std::map<std::size_t, std::size_t> frames_at_boundary;
  for (std::size_t frames = 0; frames < 2; ++frames) {
    writer.section();
    frames_at_boundary[writer.file.size()] = frames;
    writer.interface(link::ethernet);
    frames_at_boundary[writer.file.size()] = frames;
    writer.packet(0, {link::ethernet, 1, Buffer(9, 7)});
    frames_at_boundary[writer.file.size()] = frames + 1;
  }
  const Scratch folder;
  for (std::size_t size = frames_at_boundary.begin()->first; size <= writer.file.size(); ++size) {
    CAPTURE(size);
    const Reading reading(folder.save("a", slice(writer.file, 0, size)));
    REQUIRE(reading.error.empty());
    REQUIRE(reading.packets.size() == std::prev(frames_at_boundary.upper_bound(size))->second);
    REQUIRE(reading.cut_parts.empty() == frames_at_boundary.contains(size));
  }
}

TEST_CASE("a damaged pcapng block is an error, after the frames before it") {
  const Packet packet{link::ethernet, 1, Buffer(60, 0xAA)};
  Pcapng writer;
  writer.section();
  writer.interface(link::ethernet);
  writer.packet(0, packet);
  const std::size_t second = writer.file.size();
  writer.packet(0, packet);
  writer.packet(0, packet);
  const auto [at, value] =
      GENERATE(table<std::size_t, std::uint32_t>({{4, 0}, {4, 93}, {4, 0xFFFF'FFF0}, {8, 5}, {20, 5000}}));
  put(writer.file, second + at, le32(value));
  CAPTURE(at, value);
  const Scratch folder;
  const Reading reading(folder.save("a", writer.file));
  CHECK(reading.packets.size() == 1);
  CHECK_THAT(reading.error,
             Catch::Matchers::StartsWith(folder.path("a") + ": after frame 1, the file is damaged"));
}

}  // namespace t10pi::test
