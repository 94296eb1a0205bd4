#include <algorithm>
#include <numeric>
#include <random>

#include "model/filter.h"
#include "model/interval_list.h"
#include "support/catch.h"
#include "workload.h"

namespace t10pi::gui {
namespace {

using events::Result;
constexpr Nanoseconds millisecond = 1'000'000;
constexpr Nanoseconds hour = 3'600'000 * millisecond;

TimeMap folded(const std::vector<CommandRow>& commands) {
  std::vector<Index> order(commands.size());
  std::iota(order.begin(), order.end(), Index{0});
  return TimeMap::folded(commands, order);
}

void add_burst(std::vector<CommandRow>& commands, Nanoseconds from, int count,
               Nanoseconds pace = millisecond) {
  for (int at = 0; at < count; ++at)
    commands.push_back({.start = from + at * pace, .end = from + at * pace + millisecond});
}

events::Command command(events::CommandNumber number, events::DeviceId device = 0,
                        std::optional<events::UnitId> unit = {}) {
  const auto time = static_cast<Nanoseconds>(number) * millisecond;
  return {.number = number,
          .device = device,
          .start = {number, time},
          .name = "READ (10)",
          .lba = pi::Lba{100 * number},
          .blocks = 8,
          .direction = events::Direction::read,
          .unit = unit,
          .end = {number, time + 1}};
}

TEST_CASE("idle time is folded so that bursts keep most of the axis") {
  const int bursts = GENERATE(2, 30, 300);
  std::vector<CommandRow> commands;
  for (int burst = 0; burst < bursts; ++burst) add_burst(commands, burst * hour, 10);
  const TimeMap map = folded(commands);
  CHECK(std::ssize(map.folds()) == bursts - 1);
  CHECK(static_cast<double>(bursts * 10 * millisecond) / map.length() >= 0.79);
  for (const CommandRow& each : commands) {
    REQUIRE(std::llround(map.position(each.end) - map.position(each.start)) == millisecond);
    REQUIRE(map.time(map.position(each.start)) == each.start);
  }
}

TEST_CASE("a steady rhythm is not folded, but a long pause in it is") {
  std::vector<CommandRow> commands;
  add_burst(commands, 0, 5000, 50 * millisecond);
  CHECK(folded(commands).folds().empty());
  add_burst(commands, hour, 5000, 50 * millisecond);
  CHECK(folded(commands).folds().size() == 1);
}

TEST_CASE("a command that hangs does not squeeze the others") {
  std::vector<CommandRow> commands;
  add_burst(commands, 0, 100);
  commands.back().end = hour;
  CHECK(folded(commands).length() < 110 * millisecond);
}

TEST_CASE("zooming keeps its anchor and its bounds") {
  CHECK(Span{0, 1e6}.zoomed(2e5, 2) == Span{1e5, 6e5});
  CHECK(Span{0, 1e6}.zoomed(0, 1e9) == Span{0, 1000});
  CHECK(Span{-1e5, 1e5}.within({0, 1e6}) == Span{0, 2e5});
  CHECK(Span{-1e7, 1e7}.within({0, 1e6}) == Span{0, 1e6});
  const TimeMap map;
  const Scale scale{&map, {1000, 3000}, 50, 150};
  CHECK(scale.x_of(1500) == 75);
  CHECK(scale.time_at(150) == 3000);
}

TEST_CASE("a track answers as a walk over its commands would") {
  std::mt19937_64 random(7);
  std::vector<CommandRow> commands;
  AddressTrack addresses;
  Track& track = addresses.track;
  for (Index index = 0; index < 5000; ++index) {
    const Nanoseconds start = Nanoseconds{index} * 10;
    commands.push_back({.start = start,
                        .end = start + 5,
                        .lba = random() % 1'000'000,
                        .result = random() % 300 == 0 ? static_cast<Result>(random() % 6) : Result::good});
    addresses.add(index, commands.back());
  }
  track.finish();
  for (int round = 0; round < 300; ++round) {
    const std::size_t begin = random() % commands.size();
    const Track::Run run{begin, begin + 1 + random() % (commands.size() - begin)};
    const auto part = std::span(commands).subspan(begin, run.size());
    const auto first_worst = std::ranges::max_element(part, {}, &CommandRow::result);
    REQUIRE(worst(track.results(run)) == first_worst->result);
    REQUIRE(track.start(track.worst_entry(run)) == first_worst->start);
    const auto [low, high] = std::ranges::minmax(part, {}, &CommandRow::lba);
    REQUIRE(addresses.range(run) == LbaRange{low.lba, high.lba});
  }
  CHECK(track.touching(103, 120).begin == 10);
  CHECK(track.starting(103, 120).begin == 11);
  CHECK(track.starting(103, 120).end == 13);

  const TimeMap map;
  std::vector<std::size_t> sizes;
  track.for_each_column({0, 5000}, {&map, {0, 50'000}, 0, 100}, 2,
                        [&](Track::Run run, double) { sizes.push_back(run.size()); });
  CHECK(sizes == std::vector<std::size_t>(50, 100));
}

TEST_CASE("an outlying address does not flatten the others") {
  constexpr std::uint64_t far = std::uint64_t{1} << 40U;
  AddressTrack addresses;
  for (Index index = 0; index < 1000; ++index) addresses.add(index, {.lba = index == 700 ? far : index});
  VoidFinder finder({0, far});
  finder.exclude(addresses, {0, 1000});
  REQUIRE(finder.found() == LbaRange{999, far});

  const AddressScale scale({0, far}, finder.found(), 0, 200);
  CHECK(scale.y_of(0) == 200);
  CHECK(scale.y_of(999) < 25);
  CHECK(scale.y_of(far) < 1);
  CHECK(scale.marks(30) == std::vector<std::uint64_t>{0, 200, 400, 600, 800, far});
  finder.exclude(far / 2);
  CHECK_FALSE(finder.found());
}

TEST_CASE("overlapping commands are stacked") {
  const CapturePointer capture = capture_of({.commands = 2000, .queue_depth = 6});
  std::map<std::pair<Band, int>, Nanoseconds> busy_until;
  for (Index index = 0; const CommandRow& each : capture->store.commands) {
    Nanoseconds& until = busy_until[{each.band, capture->index.track_of[index++]}];
    REQUIRE(until <= each.start);
    until = each.end;
  }
  CHECK(busy_until.size() > 8);
}

TEST_CASE("paths to one device share a lane, and only a new format is a change") {
  StoreBuilder builder;
  builder.on_device({.id = 0});
  builder.on_device({.id = 1});
  builder.on_device({.id = 2});
  builder.on_device({.id = 1, .same_as = 0});
  builder.on_unit({.id = 0, .device = 0, .block_length = 512});
  builder.on_unit({.id = 1, .device = 1, .block_length = 512});
  builder.on_unit({.id = 2, .device = 1, .block_length = 4096});
  for (const events::Command& each : {command(4, 2), command(2, 1, 1), command(3, 1, 2), command(1, 0, 0)})
    builder.on_command_end(each);
  const Store store = std::move(builder).finish(0);

  REQUIRE(store.lanes.size() == 2);
  CHECK(store.lanes[0].paths == 2);
  CHECK(store.lanes[1].namesake == 2);
  CHECK(store.commands[1].lane == 0);
  CHECK(store.commands[3].lane == 1);
  REQUIRE(store.lanes[0].format_changes.size() == 1);
  CHECK(store.lanes[0].format_changes[0].time == 3 * millisecond);
}

TEST_CASE("past its limit the store counts findings, and filters still find their commands") {
  StoreBuilder builder({.findings = 3});
  builder.on_device({});
  for (const events::CommandNumber number : {2U, 1U}) {
    events::Command bad = command(number);
    bad.result = Result::error;
    bad.findings.resize(5, {.lba = *bad.lba});
    if (number == 1)
      bad.findings.back() = {.severity = events::Severity::note, .cause = causes::Cause::zeroed_pi};
    builder.on_command_end(bad);
  }
  const Store store = std::move(builder).finish(0);
  CHECK(store.findings.size() == 5);
  CHECK(store.unlisted_findings == 5);
  CHECK(store.findings.front().command == 0);
  for (const Filter& filter : {Filter{.cause = causes::Cause::zeroed_pi}, Filter{.result = Result::note},
                               Filter{.lbas = LbaRange{107, 199}}}) {
    CHECK(filter.accepts(store, store.commands[0]));
    CHECK_FALSE(filter.accepts(store, store.commands[1]));
  }
  CHECK_FALSE(
      Filter{.result = Result::error, .cause = causes::Cause::zeroed_pi}.accepts(store, store.commands[0]));
}

TEST_CASE("LBA ranges are read as people write them") {
  CHECK(LbaRange::parse("2048") == LbaRange{2048, 2048});
  CHECK(LbaRange::parse(" 1,000 - 0x800") == LbaRange{1000, 2048});
  CHECK(LbaRange::parse("-15") == LbaRange{0, 15});
  CHECK(LbaRange::parse("010-") == LbaRange{10, UINT64_MAX});
  for (const char* bad : {"", "x", "0x", "9-1", "1-2-3", "18446744073709551616"})
    CHECK_FALSE(LbaRange::parse(bad));
}

TEST_CASE("an unverified run is one cell, and hides the intervals that it covers") {
  scan::Inspection inspection;
  inspection.command.unverified_runs = {{.first_index = 1, .count = 4'000'000'000}};
  inspection.intervals = {{.interval = {.index = 0}},
                          {.interval = {.index = 1}},
                          {.interval = {.direction = events::Direction::write}, .findings = {{}}}};
  const std::vector<IntervalCell> cells = list_intervals(inspection);
  REQUIRE(cells.size() == 3);
  CHECK(cells[0].result == Result::good);
  CHECK(cells[1].result == Result::unverified);
  CHECK(cells[2].result == Result::error);
  CHECK(cells[2].offset == 4'000'000'001);
}

}  // namespace
}  // namespace t10pi::gui
