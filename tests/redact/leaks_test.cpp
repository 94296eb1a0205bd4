#include <unordered_set>

#include "redact/redacted.h"
#include "scan/all_samples.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {
namespace {

constexpr std::string_view marker = "SECRET";

Buffer marked(std::size_t size) {
  Buffer bytes(size);
  for (std::size_t at = 0; at < size; ++at) bytes[at] = static_cast<std::uint8_t>(marker[at % marker.size()]);
  return bytes;
}

Payload marked_blocks(std::uint64_t lba, std::size_t count, Format format = type1) {
  Payload payload(format, lba, count);
  for (std::size_t i = 0; i < payload.intervals(); ++i) payload.set_data(i, marked(format.interval_length()));
  return payload;
}

// Five bytes of it, starting anywhere. Filler would hold as much by chance once in a million runs.
bool has_marker(View file) {
  const Buffer twice = marked(2 * marker.size());
  for (std::size_t at = 0; at < marker.size(); ++at) {
    if (!std::ranges::search(file, slice(twice, at, 5)).empty()) return true;
  }
  return false;
}

// As pcapng, with a comment on the section, the interface and every packet.
Buffer commented(const Packets& packets) {
  const auto block = [](std::uint32_t type, View body) {
    const Buffer comment = join({le32(0x000C'0001), marked(12), le32(0)});
    const Buffer length =
        le32(static_cast<std::uint32_t>(12 + body.size() + padding(body.size()) + comment.size()));
    return join({le32(type), length, body, slice(marked(4), 0, padding(body.size())), comment, length});
  };
  Buffer file = join({block(0x0A0D0D0A, join({le32(0x1A2B3C4D), le32(1), Buffer(8, 0xFF)})),
                      block(1, join({le32(1), le32(0)}))});
  for (const Packet& packet : packets) {
    const Buffer size = le32(static_cast<std::uint32_t>(packet.bytes.size()));
    append(file, block(6, join({Buffer(12), size, size, packet.bytes})));
  }
  return file;
}

// Runs of eight bytes that chance, a header or filler would not make.
std::unordered_set<std::uint64_t> telling_runs(View bytes) {
  std::unordered_set<std::uint64_t> runs;
  for (std::size_t at = 0; at + 8 <= bytes.size(); at += 8) {
    const View run = bytes.subspan(at, 8);
    if (std::ranges::count(run, 0) + std::ranges::count(run, 0xFF) == 0) runs.insert(get_be(bytes, at, 8));
  }
  return runs;
}

// The user data and metadata of every interval and bare block.
struct UserData : events::Sink {
  std::unordered_set<std::uint64_t> runs;
  std::array<std::map<events::CommandNumber, Buffer>, 2> open;

  void on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
               const Chunk& chunk) override {
    Buffer& buffer = open[static_cast<std::size_t>(direction)][command.number];
    buffer.resize(std::max(buffer.size(), offset + chunk.size()));
    put(buffer, offset, chunk.bytes);
  }
  void on_interval(const events::Command& command, const events::Interval& interval) override {
    put(open[static_cast<std::size_t>(interval.direction)][command.number],
        interval.buffer_offset + interval.trailer_offset(),
        Buffer(events::trailer_size(interval.tape_method, interval.format)));
  }
  void on_command_end(const events::Command& command) override {
    for (auto& way : open) {
      if (command.blocks) runs.merge(telling_runs(way[command.number]));
    }
  }
};

}  // namespace

TEST_CASE("no run of a sample's user data survives, and none of its names") {
  const std::string name = GENERATE(from_range(samples_of_all_transports()));
  CAPTURE(name);
  const Packets packets = load_sample(name);
  UserData original;
  analyse(packets, {.details = true}, original);
  REQUIRE_FALSE(original.runs.empty());
  const Redacted redacted(packets);
  std::uint64_t window = 0;
  CHECK(std::ranges::count_if(redacted.file, [&](std::uint8_t byte) {
          return original.runs.contains(window = window << 8U | byte);
        }) == 0);

  const Recording before = analyse(packets);
  const Recording after = analyse(redacted.packets);
  REQUIRE(after.devices.size() == before.devices.size());
  for (const events::Device& device : before.devices) {
    const events::Device& same = after.devices[device.id];
    CHECK(same.initiator != device.initiator);
    CHECK(same.target != device.target);
    CHECK(same.identifier.empty() == device.identifier.empty());
    CHECK((same.identifier != device.identifier || device.identifier.empty()));
    CHECK(same.same_as == device.same_as);
  }
  for (const char* word : {"example", "Linux", "LIO-ORG", "QEMU", "scsi_debug"})
    CHECK_FALSE(redacted.holds(ascii(word)));
}

TEST_CASE_METHOD(Disk, "marked data survives in no command, field or frame") {
  write(100, marked_blocks(100, 8).flip_bit(2));
  read(100, marked_blocks(100, 8), 0);
  run({.cdb = write_cdb(16, {.lba = 100, .blocks = 8}), .data_out = marked(4000)});
  run({.cdb = read_cdb(16, {.lba = 100, .blocks = 1}),
       .data_in = join({marked_blocks(100, 1).bytes(), marked(600)})});
  run({.cdb = join({Buffer{0xC5, 0}, marked(14)}), .data_in = marked(600)});
  run({.cdb = join({bare_cdb(0x00), marked(10)})});
  run({.cdb = bare_cdb(0x3B), .data_out = marked(600)});
  run(vpd_page(0x80, marked(20)));
  run(vpd_page(0x83, join({Buffer{2, 1, 0, 24}, marked(24), Buffer{1, 3, 0, 16}, marked(16),
                           Buffer{3, 0x18, 0, 12}, marked(12)})));
  run(vpd_page(0xC0, marked(60)));
  run(mode_sense({.pages = join({Buffer{0x21, 18}, marked(18), control_page({})})}));

  Exchange standard = inquiry();
  standard.data_in = join({slice(standard.data_in, 0, 8), marked(88)});
  run(standard);
  Exchange capacity = read_capacity_16(type1);
  put(capacity.data_in, 16, marked(16));
  run(capacity);
  capacity.data_in = marked(32);  // What the target's buffer last held.
  run(capacity.ending(invalid_field));
  Exchange failed = disk_read(format, 100, marked_blocks(100, 1)).ending(write_error);
  put(failed.status.sense, 8, marked(4));
  append(failed.status.sense, marked(40));
  failed.status.sense[7] += 40;
  run(failed);

  const std::size_t command_frame = wire.packets.size();
  read(200, marked_blocks(200, 8));
  Packets packets = duplicated(dropped(wire.packets, command_frame), 3);
  for (Packet& packet : packets) {
    if (transport == Transport::iscsi) append(packet.bytes, marked(12));
    put(packet.bytes, 6, marked(6));
  }
  packets.push_back({.bytes = marked(200)});

  const Buffer original = commented(packets);
  REQUIRE(has_marker(original));
  const Redacted redacted(original);
  CHECK_FALSE(has_marker(redacted.file));
  CHECK(redacted.result.removed.bytes_without_command > 0);
  CHECK(redacted.result.reproduces);
}

TEST_CASE("marked names, secrets and pings of iSCSI are gone") {
  Wire wire;
  IscsiSession session(wire, {.initiator_name = "iqn.SECRETSECRET", .target_name = "iqn.SECRETSECRET:2"});
  session.ping(marked(100));
  session.send_pdu(0, session.header(0, 0x44, 0x80, 77), join({ascii("CHAP_R="), marked(32), Buffer(1)}));
  run_known_traffic(session);
  const Redacted redacted(wire.packets);
  CHECK_FALSE(has_marker(redacted.file));
  CHECK(outcome(analyse(redacted.packets)) == known_outcome);
}

TEST_CASE_METHOD(Host, "user data in the place of a tuple is replaced, and the cause stays") {
  discover(GENERATE(type1, type3));
  SECTION("all PI at the end of the buffer") {
    run({.cdb = write_cdb(16, {.lba = 100, .blocks = 8}), .data_out = join({marked(8 * 512), Buffer(64)})});
  }
  SECTION("another interval size") {
    const Buffer data = join({marked_blocks(100, 1, {1, 4096, 1}).bytes(), marked(56)});
    run({.cdb = write_cdb(16, {.lba = 100, .blocks = 8}), .data_out = data});
  }
  SECTION("an overrun") { write(100, marked_blocks(100, 8).set_tuple(4, get_be(marked(8), 0, 8))); }
  const Redacted redacted(wire.packets);
  CHECK_FALSE(has_marker(redacted.file));
  CHECK(redacted.result.removed.tuples > 0);
  const Recording after = analyse(redacted.packets);
  CHECK(findings(after) == findings(result()));
  if (format.type == 1) CHECK(causes(after) == causes(result()));
}

TEST_CASE_METHOD(Host, "the end of a tape block that lacks its CRC is replaced") {
  load_tape(Lbp::crc32c);
  run(tape_write(marked(1024)).ending(tape_crc_failed));
  const Redacted redacted(wire.packets);
  CHECK_FALSE(redacted.holds(slice(marked(1024), 1020)));
  CHECK(causes(analyse(redacted.packets)) == "missing_crc");
}

TEST_CASE("a capture that cannot be redacted leaves no file") {
  const Scratch folder;
  const std::string damaged = folder.save("in", join({pcap_bytes(load_sample("fcoe-no-pi")), Buffer(64)}));
  CHECK(mentions(redact::redact({{damaged}}, {}, folder.path("out")).error.value(), "damaged"));
  const std::string empty = folder.save("in", pcap_bytes({{.bytes = marked(200)}}));
  CHECK(mentions(redact::redact({{empty}}, {}, folder.path("out")).error.value(), "no storage commands"));
  CHECK(redact::redact({{empty}}, {}, empty).error);
  CHECK(folder.names() == std::vector<std::string>{"in"});
}

}  // namespace t10pi::test
