// Looking around in a capture: zooming, stepping, filtering, sorting and selecting.
#include <QAbstractItemModelTester>
#include <QHeaderView>
#include <QHelpEvent>
#include <QLabel>
#include <QToolButton>
#include <QToolTip>
#include <algorithm>
#include <set>

#include "charts/lane_chart.h"
#include "driver.h"
#include "panels/table_view.h"
#include "style/theme.h"
#include "support/catch.h"
#include "support/commands.h"
#include "support/frames/iscsi.h"
#include "support/frames/pcap_file.h"
#include "support/frames/rewrite.h"
#include "workload.h"

namespace t10pi::gui {
namespace {

// Command 2 is a good write of LBA 1000; command 3 reads LBAs 2000 to 2007, with a flipped bit in 2005.
struct OneFlip {
  OneFlip() {
    test::IscsiSession link(wire, {.target_name = "iqn.<b>x</b>\x1b"});
    link.run(test::read_capacity_16({}));
    link.run(test::disk_write({}, 1000, test::Payload({}, 1000, 4)));
    link.run(test::disk_read({}, 2000, payload.flip_bit(5, 0x123, 6)));
  }
  test::Wire wire;
  test::Payload payload{{}, 2000, 8, 2};
};

TEST_CASE_METHOD(Driver, "a capture opens on its first error, with the bad bytes in sight") {
  const OneFlip flip;
  open(write("flip.pcap", flip.wire.packets));
  CHECK(verdict() == "FAIL");
  CHECK(has(text_of("coverage"), "12 intervals verified"));
  CHECK(text_of("command_title") == "READ (16)");
  CHECK(has(text_of("description"), "88 20 00 00 00 00 00 00 07 d0 00 00 00 08 00 00"));
  const std::string comparison = text_of("comparison");
  CAPTURE(comparison);
  CHECK(has(comparison, "LBA 2005"));
  CHECK(has(comparison, "Guard " + hex_of(test::t10_crc(flip.payload.data(5)), 4) + " " +
                            hex_of(flip.payload.guard(5), 4) + " wrong"));
  CHECK(has(comparison, "Suspect bit 6 of byte 0x123"));
  const int marked = pixels(find("bytes"), colours().error);

  press("6");
  press("Left");
  CHECK(has(text_of("comparison"), "LBA 2004"));
  CHECK(has(text_of("comparison"), "Reference tag 0x000007d4 0x000007d4 good"));
  CHECK(pixels(find("bytes"), colours().error) == 0);
  CHECK(marked > 100);
  const test::Buffer wire = test::slice(flip.payload.bytes(), 4 * 520, 520);
  CHECK(copied_bytes("bytes").toStdString() == std::string(wire.begin(), wire.end()));

  QWidget& strip = find("intervals");
  click(strip, {strip.width() * 11 / 16, 10});
  CHECK(has(text_of("comparison"), "LBA 2005"));
  CHECK(session.finding_index() == 0);
}

TEST_CASE_METHOD(Driver, "tool tips describe commands, and show text from the capture as text") {
  open(write("flip.pcap", OneFlip().wire.packets));
  auto& chart = find<LaneChart>("timeline");
  const auto tip_at = [&](QPoint point) {
    QHelpEvent event(QEvent::ToolTip, point, chart.mapToGlobal(point));
    QApplication::sendEvent(chart.viewport(), &event);
    return QToolTip::text().toStdString();
  };
  CHECK(has(tip_at(chart.position_of(1)), "LBA 1000, 4 blocks"));
  CHECK(has(tip_at({200, chart.pin_of(2).y() - chart.fontMetrics().height()}),
            "iqn.&lt;b&gt;x&lt;/b&gt;\\x1b"));
}

TEST_CASE_METHOD(Driver, "the wheel zooms at the pointer, a drag pans, and keys do both") {
  open(sample("iscsi-type1-faults"));
  auto& chart = find<LaneChart>("timeline");
  QWidget& canvas = *chart.viewport();
  const double anchor = chart.scale().position_at(500);
  wheel(canvas, {500, 90}, 5);
  CHECK(session.view().width() < session.whole().width() / 4);
  CHECK(std::lround(chart.scale().x_of_position(anchor)) == 500);
  drag(canvas, {500, 90}, {400, 90});
  CHECK(std::lround(chart.scale().x_of_position(anchor)) == 400);

  const Span picked{chart.scale().position_at(200), chart.scale().position_at(300)};
  drag(canvas, {300, 90}, {200, 90}, Qt::ShiftModifier);
  CHECK(std::abs(session.view().begin - picked.begin) < 1);
  CHECK(std::abs(session.view().end - picked.end) < 1);
  press("D");
  CHECK(session.view().begin > picked.begin + 1);
  press("0");
  CHECK(session.view() == session.whole());
  press("Z");
  const CommandRow& selected = *session.command();
  CHECK(chart.scale().x_of(selected.end) - chart.scale().x_of(selected.start) > canvas.width() / 8.0);

  QWidget& overview = find("overview");
  drag(overview, {20, 10}, {overview.width() / 4, 10});
  CHECK(session.view().end < session.whole().middle());
  press("I");
  CHECK(session.time_map().folds().empty());
}

TEST_CASE_METHOD(Driver, "the first view leaves the I/O of every sample wide enough to see") {
  for (const std::string& name : test::sample_names()) {
    CAPTURE(name);
    open(sample(name));
    const Scale scale = find<LaneChart>("timeline").scale();
    std::set<long> columns;
    double moving = 0;
    for (const CommandRow& command : session.store().commands) {
      if (command.band == Band::other) continue;
      columns.insert(std::lround(scale.x_of(command.start) / 2));
      ++moving;
    }
    CHECK(static_cast<double>(columns.size()) > 0.6 * moving);
  }
}

TEST_CASE_METHOD(Driver, "keys step through the findings, and every view follows") {
  open(sample("iscsi-type1-faults"));
  auto& findings = find<TableView>("findings");
  auto& chart = find<LaneChart>("timeline");
  press("Z");
  const Index first = session.finding_index();
  constexpr Index count = 33 + 8;
  for (Index step = 1; step <= count; ++step) {
    press("N");
    REQUIRE(session.finding_index() == (first + step) % count);
    REQUIRE(findings.currentIndex().row() == static_cast<int>(session.finding_index()));
    REQUIRE(find<TableView>("commands").currentIndex().row() == static_cast<int>(session.command_index()));
    REQUIRE(chart.scale().x_of(session.command()->end) >= chart.scale().left);
    REQUIRE(chart.scale().x_of(session.command()->start) <= chart.scale().right);
  }
  press("P");
  CHECK(session.finding_index() == (first + count - 1) % count);
  const Index command = session.command_index();
  press("Shift+N");
  press("Shift+N");
  CHECK(session.command_index() != command);
  settle();
  CHECK(session.readback()->inspection.command.number == session.command()->number);
}

TEST_CASE_METHOD(Driver, "a click in any view selects the command in all") {
  open(write("flip.pcap", OneFlip().wire.packets));
  for (const auto& [key, name] : {std::pair{"1", "timeline"}, {"2", "lba_chart"}}) {
    press(key);
    settle();
    auto& chart = find<LaneChart>(name);
    click(*chart.viewport(), chart.position_of(1));
    CHECK(text_of("command_title") == "WRITE (16)");
    CHECK(find<TableView>("findings").currentIndex().row() == -1);
    click(*chart.viewport(), chart.pin_of(2));
    CHECK(find<TableView>("findings").currentIndex().row() == 0);
  }
  CHECK(find<LaneChart>("lba_chart").position_of(2).y() < find<LaneChart>("lba_chart").position_of(1).y());
  press("Left");
  CHECK(session.command()->number == 2);
  press("4");
  auto& commands = find<TableView>("commands");
  click(*commands.viewport(), commands.visualRect(commands.model()->index(0, 2)).center());
  CHECK(text_of("command_title") == "READ CAPACITY (16)");
  press("End");
  CHECK(session.command()->number == 3);
}

// The counts are those of the samples' expected results.
TEST_CASE_METHOD(Driver, "filters narrow the tables and the stepping") {
  open(sample("iscsi-type1-faults"));
  choose("severity", "Note");
  choose("kind", "Guard");
  CHECK(column("findings", "LBA") == Cells{"25708824", "26764470"});
  choose("kind", "Reference tag");
  CHECK(column("findings", "LBA") == Cells{"27029820"});
  CHECK(column("commands", "Result") == Cells{"Note"});
  CHECK(text_of("row_count") == "1 of 41 shown");
  press("N");
  CHECK(session.finding()->lba == 27029820);

  click(find("clear_filter"), {5, 5});
  choose("cause", "Reference tags off by a constant");
  CHECK(column("findings", "LBA").size() == 9);
  press("Ctrl+F");
  type("66354841-");
  CHECK(column("findings", "LBA") == Cells{"66354841", "66354842"});
  type("n");
  CHECK(find("lbas").property("invalid").toBool());
  CHECK(column("findings", "LBA").size() == 2);

  for (QToolButton* chip : find("causes").findChildren<QToolButton*>()) {
    if (chip->text().contains("PI of all zeros")) click(*chip, {9, 9});
  }
  CHECK(column("findings", "LBA") == Cells{"13946703", "13946703", "13946704", "13946704"});
  CHECK(session.finding()->lba == 13946703);

  open(sample("iscsi-two-luns"));
  choose("unit", "LUN 1");
  const Cells units = column("commands", "Unit");
  CHECK(std::set(units.begin(), units.end()) == std::set<std::string>{"LUN 1"});
}

TEST_CASE_METHOD(Driver, "tables sort by mouse and keys, keep the selection, and are sound models") {
  std::vector<std::unique_ptr<QAbstractItemModelTester>> testers;
  for (const char* name : {"findings", "commands", "warnings"}) {
    testers.push_back(std::make_unique<QAbstractItemModelTester>(
        find<TableView>(name).model(), QAbstractItemModelTester::FailureReportingMode::Fatal));
  }
  open(write("lossy.pcap", test::dropped_at_random(test::load_sample("iscsi-type1-faults"), 30, 1)));
  CHECK_FALSE(column("warnings", "Message").empty());
  session.show(capture_of({.commands = 3000, .devices = 3, .first_bad = 5, .bad_every = 7}));
  press("4");
  settle();
  auto& table = find<TableView>("commands");
  const auto lbas = [&] {
    std::vector<std::uint64_t> numbers;
    for (const std::string& cell : column("commands", "LBA")) numbers.push_back(std::stoull(cell));
    return numbers;
  };
  std::vector<std::uint64_t> expected = lbas();
  std::ranges::sort(expected);
  constexpr int lba_column = 4;
  click(*table.horizontalHeader()->viewport(), {table.columnViewportPosition(lba_column) + 20, 8});
  CHECK(lbas() == expected);
  press("Ctrl+Down");
  std::ranges::reverse(expected);
  CHECK(lbas() == expected);
  CHECK(table.items().item(table.currentIndex().row()) == 4);

  press("Ctrl+Left");
  press("Ctrl+Left");
  CHECK(std::ranges::is_sorted(column("commands", "Command")));
  choose("severity", "Error");
  CHECK(lbas().size() == 428);
  open(path("missing.pcap"));
  CHECK(table.model()->rowCount() == 0);
}

TEST_CASE_METHOD(Driver, "one failing command among a million shows at every zoom") {
  const std::uint64_t bad = GENERATE(0U, 654'321U);
  session.show(capture_of({.first_bad = bad}));
  session.select_command(0);
  const double position = session.time_map().position(session.store().commands[654'320].start);
  for (const auto& [key, name] : {std::pair{"1", "timeline"}, {"2", "lba_chart"}}) {
    press(key);
    settle();
    for (std::uint64_t zoom = 1; session.whole().width() / static_cast<double>(zoom) > 1000; zoom *= 10) {
      const auto factor = static_cast<double>(zoom);
      CAPTURE(name, factor);
      session.set_view(session.whole().zoomed(position, factor));
      CHECK((pixels(find(name), colours().error) > 40) == (bad != 0));
      CHECK((pixels(find("overview"), colours().error) > 20) == (bad != 0));
    }
  }
  session.set_view(session.whole());
  auto& chart = find<LaneChart>("lba_chart");
  click(*chart.viewport(), chart.position_of(654'320));
  CHECK((bad == 0 || session.command()->number == bad));
}

TEST_CASE_METHOD(Driver, "wild time stamps and addresses leave the error in sight") {
  test::Wire wire;
  test::IscsiSession link(wire);
  link.run(test::read_capacity_16({}));
  for (const std::uint64_t lba : {std::uint64_t{0}, UINT64_MAX - 1, UINT64_MAX / 2}) {
    link.run(test::disk_read({}, lba, test::Payload({}, lba, 1).flip_bit(0)));
  }
  test::Random random(GENERATE(1U, 2U, 3U));
  for (test::Packet& packet : wire.packets) {
    if (random.one_in(2))
      packet.time = static_cast<std::int64_t>(random.below(3)) * 1'000'000'000'000'000'000;
  }
  open(write("wild.pcap", wire.packets));
  for (const char* key : {"Z", "I", "W", "0", "I", "N", "Z"}) {
    press(key);
    for (const auto& [page, name] : {std::pair{"2", "lba_chart"}, {"1", "timeline"}}) {
      CAPTURE(key, name);
      press(page);
      CHECK(pixels(find(name), colours().error) > 40);
    }
  }
}

TEST_CASE_METHOD(Driver, "format changes and gaps are marked") {
  open(sample("iscsi-format-unit"));
  CHECK(session.store().lanes.at(0).format_changes.size() >= 2);
  CHECK(pixels(find("timeline"), colours().selection) > 500);

  test::Wire wire;
  test::IscsiSession link(wire);
  const test::Payload payload({}, 0, 64);
  link.run(test::read_capacity_16({}));
  link.run(test::disk_read({}, 0, payload));
  link.run(test::inquiry());
  open(write("whole.pcap", wire.packets));
  CHECK(pixels(find("timeline"), colours().warning) == 0);
  open(write("gap.pcap",
             test::dropped(wire.packets, test::index_of(wire.packets, payload.data(8).first(16)))));
  CHECK(pixels(find("timeline"), colours().warning) > 20);
  CHECK(has(text_of("comparison"), "unverified"));
}

TEST_CASE_METHOD(Driver, "many gaps stay on the ruler, and get their lines back when few are in view") {
  const std::uint64_t every = GENERATE(3U, 100U);
  session.show(capture_of({.commands = 3000, .gap_every = every}));
  settle();
  auto& chart = find<LaneChart>("timeline");
  const QRect ruler = chart.axis().ruler;
  const QRect lanes(0, ruler.bottom() + 1, chart.width(), chart.height() - ruler.height());
  CHECK(pixels(chart, colours().warning, ruler) > 200);
  CHECK(pixels(chart, colours().warning, lanes) == 0);

  const auto position = [&](std::size_t gap) {
    return session.time_map().position(session.store().gaps[gap]);
  };
  session.set_view(Span{position(10), position(12)}.padded(0.2));
  CHECK(pixels(chart, colours().warning, lanes) > lanes.height() / 2);
}

TEST_CASE_METHOD(Driver, "reads show among dense writes, however few or many they are") {
  const auto [one_in, least] = GENERATE(std::pair{2U, 20'000}, std::pair{100U, 8000}, std::pair{5000U, 500});
  CAPTURE(one_in);
  session.show(capture_of({.commands = 300'000, .one_read_in = one_in}));
  press("2");
  settle();
  QWidget& chart = find("lba_chart");
  CHECK(pixels(chart, colours().read) + pixels(chart, colours().tint(colours().read, 0.6F)) > least);
  CHECK(pixels(chart, colours().tint(colours().write, 0.6F)) > 20'000);
}

}  // namespace
}  // namespace t10pi::gui
