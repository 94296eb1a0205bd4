#include "capture/scratch.h"
#include "scan/all_samples.h"
#include "scan/index/command_index.h"
#include "scan/inspect.h"
#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

// Every command's bytes and intervals, straight from the engine.
struct Witness : Recording {
  struct Seen {
    events::Interval interval;
    std::vector<Place> places;
  };
  std::map<std::pair<events::CommandNumber, events::Direction>, Buffer> data;
  std::map<std::tuple<events::CommandNumber, events::Direction, std::uint32_t>, Seen> intervals;

  void on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
               const Chunk& chunk) override {
    Buffer& buffer = data[{command.number, direction}];
    buffer.resize(std::max(buffer.size(), offset + chunk.size()));
    put(buffer, offset, chunk.bytes);
  }
  void on_interval(const events::Command& command, const events::Interval& interval) override {
    intervals[{command.number, interval.direction, interval.index}] = {
        interval, {interval.places.begin(), interval.places.end()}};
  }
};

auto values_of(const events::Interval& each) {
  return std::tie(each.lba, each.interval, each.buffer_offset, each.data_length, each.format, each.tuple,
                  each.escaped, each.expected_guard, each.expected_ref_tag, each.expected_app_tag,
                  each.expected_storage_tag, each.tape_method, each.crc, each.expected_crc);
}

// Nothing unless the index serves, since the file that it would fall back on does not exist.
std::optional<scan::Inspection> from_index(const scan::CommandIndex& index, events::CommandNumber number) {
  return scan::inspect({{"absent"}}, {}, {number}, {}, &index).inspection;
}

void check_index_of(const scan::Input& input) {
  Witness witness;
  scan::run(input, {.details = true}, witness);
  Recording passed_on;
  scan::CommandIndex index;
  scan::run_indexed(input, {}, passed_on, index);
  CHECK((passed_on.commands == witness.commands));
  for (const events::Command& command : witness.commands) {
    CAPTURE(command.number);
    const std::optional<scan::Inspection> found = from_index(index, command.number);
    REQUIRE(found);
    const auto is_right = [&](const scan::InspectedInterval& entry) {
      const events::Interval& interval = entry.interval;
      const Witness::Seen& seen = witness.intervals.at({command.number, interval.direction, interval.index});
      const Buffer& data = witness.data.at({command.number, interval.direction});
      return values_of(interval) == values_of(seen.interval) && entry.places == seen.places &&
             entry.bytes == slice(data, interval.buffer_offset, interval.wire_length());
    };
    CHECK((found->command == command));
    CHECK(found->intervals.size() == command.intervals);
    CHECK(std::ranges::all_of(found->intervals, is_right));
  }
}

}  // namespace

TEST_CASE("an index gives every command of the samples as the engine did") {
  const std::string name = GENERATE(from_range(samples_of_all_transports()));
  CAPTURE(name);
  check_index_of({{path_of_sample(name)}});
}

TEST_CASE("an index serves a capture in parts, with its segments cut and out of order") {
  const Packets packets =
      reordered(resegmented(load_sample("iscsi-type2-faults"), random_sizes(100, 700, 1)), 1);
  const auto middle = packets.begin() + std::ssize(packets) * 3 / 4;
  const Scratch folder;
  check_index_of({{folder.save("a", pcap_bytes({packets.begin(), middle})),
                   folder.save("b", pcap_bytes({middle, packets.end()}))}});
}

TEST_CASE_METHOD(Disk, "where an index cannot serve, the capture is read again") {
  const Payload payload = blocks(100, 8);
  write(100, payload);
  const Scratch folder;
  scan::Input input{{folder.save("a", pcap_bytes(wire.packets))}};
  Buffer wanted = slice(payload.bytes(), 0, 520);
  scan::CommandIndex index;
  events::Sink nobody;

  SECTION("a compressed file") {
    folder.shell("gzip a");
    input.paths[0] += ".gz";
    scan::run_indexed(input, {}, nobody, index);
  }
  SECTION("too little memory") {
    index = scan::CommandIndex(1000);
    scan::run_indexed(input, {}, nobody, index);
    CHECK_FALSE(index.complete());
  }
  SECTION("a file that has changed") {
    scan::run_indexed(input, {}, nobody, index);
    REQUIRE(from_index(index, 4));
    Rig other(transport);
    other.discover(type1);
    other.write(100, blocks(100, 8, 1));
    folder.save("a", pcap_bytes(other.wire.packets));
    wanted = slice(blocks(100, 8, 1).bytes(), 0, 520);
  }
  CHECK_FALSE(from_index(index, 4));
  CHECK(scan::inspect(input, {}, {4}, {}, &index).inspection.value().intervals.at(0).bytes == wanted);
}

TEST_CASE_METHOD(Disk, "an index takes about 100 bytes for a small command") {
  constexpr std::size_t commands = 500;
  for (std::size_t i = 0; i < commands; ++i) write(i * 7919, blocks(i * 7919, 2));
  const Scratch folder;
  events::Sink nobody;
  scan::CommandIndex index;
  scan::run_indexed({{folder.save("a", pcap_bytes(wire.packets))}}, {}, nobody, index);
  CHECK(index.complete());
  CHECK(index.memory() < 100 * commands);
}

}  // namespace t10pi::test
