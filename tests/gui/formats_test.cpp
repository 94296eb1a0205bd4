// What is not SCSI with an 8-byte tuple: NVMe's formats, block dumps, and data without PI.
// The values are those of the samples' expected results.
#include <QMenu>
#include <algorithm>

#include "charts/lane_chart.h"
#include "driver.h"
#include "style/theme.h"
#include "support/catch.h"
#include "support/commands.h"
#include "support/frames/iscsi.h"

namespace t10pi::gui {
namespace {

QString dump_sample(const char* name) { return QString(T10PI_SAMPLES "/dumps/") + name; }

void select_finding_at(Driver& driver, std::uint64_t lba, events::Field field) {
  const std::vector<FindingRow>& findings = driver.session.store().findings;
  const auto found = std::ranges::find_if(findings, [&](const FindingRow& finding) {
    return finding.lba == lba && finding.kind == Kind::of(field);
  });
  REQUIRE(found != findings.end());
  driver.session.select_finding(static_cast<Index>(found - findings.begin()));
  driver.settle();
}

TEST_CASE_METHOD(Driver, "a 64-bit guard is shown exactly, in NVMe's words") {
  open(sample("nvme/nvme-tcp-guard64-faults"));
  select_finding_at(*this, 253982053, events::Field::guard);
  const std::string expected = hex_of(293393617169176696U, 16);
  const std::string found = hex_of(4237548883391383937U, 16);
  CHECK(has(text_of("comparison"), "Guard " + expected + " " + found + " wrong"));
  CHECK(column("findings", "Expected").at(session.finding_index()) == expected);
  CHECK(column("findings", "Found").at(session.finding_index()) == found);
  const QByteArray bytes = copied_bytes("bytes");
  REQUIRE(bytes.size() == 4096 + 64);
  CHECK("0x" + bytes.mid(4096 + 48, 8).toHex().toStdString() == found);
  CHECK(pixels(find("bytes"), colours().error) > 100);

  REQUIRE(session.store().lanes.size() == 2);
  CHECK(session.store().lanes.front().name() == "controller");
  const std::string description = text_of("description");
  CAPTURE(description);
  CHECK(has(description, "Namespace 1"));
  CHECK(has(description, "PRINFO"));
  for (const char* scsi_word : {"LUN", "CDB", "Sense"}) CHECK_FALSE(has(description, scsi_word));
}

TEST_CASE_METHOD(Driver, "a storage tag has a row of its own") {
  open(sample("nvme/nvme-tcp-guard32-faults"));
  select_finding_at(*this, 252505441, events::Field::storage_tag);
  CHECK(has(text_of("comparison"), "Storage tag 0x0402e731 0x0f13be3b wrong"));
  CHECK(has(text_of("comparison"),
            "Reference tag " + hex_of(252505441, 12) + " " + hex_of(252505441, 12) + " good"));
  choose("kind", "Storage tag");
  CHECK(column("findings", "LBA").size() == 4);
}

TEST_CASE_METHOD(Driver, "a tuple that comes first is marked ahead of the other metadata") {
  open(sample("nvme/nvme-tcp-format"));
  const Store& store = session.store();
  const auto found = std::ranges::find_if(store.commands, [&](const CommandRow& command) {
    return command.band == Band::write && command.intervals != 0 &&
           store.units[command.unit].pi_first == true;
  });
  REQUIRE(found != store.commands.end());
  CHECK(store.lanes[found->lane].format_changes.size() == 3);
  session.go_to({found->number});
  settle();
  const QByteArray bytes = copied_bytes("bytes");
  REQUIRE(bytes.size() == 4096 + 64);
  const std::string guard = hex_of(test::t10_crc(test::Buffer(bytes.begin(), bytes.begin() + 4096)), 4);
  CHECK("0x" + bytes.mid(4096, 2).toHex().toStdString() == guard);
  CHECK(has(text_of("comparison"), "Guard " + guard + " " + guard + " good"));
  for (int page = 0; page < 100; ++page) press("PgDown");
  CHECK(pixels(find("bytes"), colours().selection) > 1000);
}

TEST_CASE_METHOD(Driver, "the format dialog sets a namespace's metadata, and offers SCSI none") {
  open(sample("nvme/nvme-tcp-guard64-faults"));
  const std::uint64_t errors = session.capture()->report.totals.errors;
  press("Ctrl+T");
  choose("format_unit", "Namespace 1");
  choose("guard_bits", "32 bits");
  find("metadata_length").setFocus();
  type("8");
  CHECK(has(text_of("problem"), "16 bytes"));
  type("0000");
  CHECK(has(text_of("problem"), "65535"));
  press("Ctrl+A");
  press("Backspace");
  choose("guard_bits", "As the file shows");
  choose("pi_first", "First");
  press("Return");
  settle();
  CHECK(session.capture()->report.totals.errors > errors);
  CHECK(session.store().units.back().pi_first == true);

  open(sample("iscsi-type1-faults"));
  press("Ctrl+T");
  CHECK(find("block_length").isVisible());
  CHECK_FALSE(find("guard_bits").isVisible());
}

TEST_CASE_METHOD(Driver, "a dump is recognised, and shows its bad block's bytes") {
  drop({dump_sample("nvme-ext-4096-16-guard64-faults.bin")});
  CHECK(verdict() == "FAIL");
  CHECK(column("findings", "LBA") == Cells{"100006", "100012", "100017", "100017"});
  CHECK(has(text_of("comparison"), hex_of(2178197094152297841U, 16) + " " + hex_of(160542283358804328U, 16)));
  CHECK(copied_bytes("bytes") ==
        contents(dump_sample("nvme-ext-4096-16-guard64-faults.bin")).mid(6 * 4112L, 4112));
  auto& chart = find<LaneChart>("timeline");
  const auto x = static_cast<int>(chart.scale().x_of(session.store().time_of_block(100012)));
  click(*chart.viewport(), {x, chart.pin_of(0).y()});
  CHECK(has(text_of("comparison"), "LBA 100012"));
  CHECK_THROWS(column("findings", "Frame"));
  for (const char* action : {"extract", "redact", "wireshark", "copy_filter", "show_history"})
    CHECK_FALSE(window->findChild<QAction*>(action)->isEnabled());
  press("Ctrl+S");
  answer_file_dialog(path("dump.txt"));
  CHECK(contents(path("dump.txt")).contains("First LBA 100000"));

  drop({dump_sample("lio-512-faults.img.protection"), dump_sample("lio-512-faults.img")});
  CHECK(column("findings", "LBA") == Cells{"19", "131", "222", "222"});
  CHECK(window->windowTitle() == "lio-512-faults.img - t10pi");
}

TEST_CASE_METHOD(Driver, "a dump opens with its PI file and first LBA, also from the recent files") {
  press("Ctrl+B");
  type(write("data", contents(dump_sample("nvme-sep-4096-8-clean.data"))));
  find("pi_file").setFocus();
  type(write("tuples", contents(dump_sample("nvme-sep-4096-8-clean.meta"))));
  find("first_lba").setFocus();
  type("0x");
  CHECK(find("first_lba").property("invalid").toBool());
  type("10");
  press("Return");
  settle();
  const Cells lbas = column("findings", "LBA");
  REQUIRE(lbas.size() == 21);
  CHECK(lbas.back() == "39");

  open(sample("iscsi-no-pi"));
  auto& recent = find<QMenu>("recent");
  recent.popup({});
  CHECK(recent.actions().at(1)->text() == "data");
  recent.actions().at(1)->trigger();
  recent.close();
  settle();
  CHECK(column("findings", "LBA") == lbas);

  press("Ctrl+T");
  find("block_length").setFocus();
  type("1000");
  press("Return");
  settle();
  CHECK(verdict() == "ERROR");
  CHECK(window->findChild<QAction*>("format")->isEnabled());
}

TEST_CASE_METHOD(Driver, "comparing data finds a stale read where there is no PI") {
  test::Wire wire;
  test::IscsiSession link(wire);
  const test::Format bare{.type = 0};
  link.run(test::read_capacity_16(bare));
  for (const std::uint64_t seed : {1U, 2U})
    link.run(test::disk_write(bare, 50, test::Payload({}, 50, 1, seed), 0));
  link.run(test::disk_read(bare, 50, test::Payload({}, 50, 1, 1), 0));
  open(write("bare.pcap", wire.packets));
  CHECK(verdict() == "INCONCLUSIVE");
  trigger("compare_data");
  settle();
  CHECK(verdict() == "FAIL");
  CHECK(column("findings", "LBA") == Cells{"50"});
  open(sample("iscsi-no-pi"));
  CHECK(verdict() == "PASS");
  trigger("compare_data");
  settle();
  CHECK(verdict() == "INCONCLUSIVE");
}

}  // namespace
}  // namespace t10pi::gui
