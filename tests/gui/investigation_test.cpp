// Following one fault: a block's history, a pair of captures, and a redacted extract.
#include <QScrollBar>
#include <QTabBar>

#include "details/hex_view.h"
#include "driver.h"
#include "style/theme.h"
#include "support/catch.h"
#include "support/commands.h"
#include "support/frames/iscsi.h"

namespace t10pi::gui {
namespace {

// LBA 103 is written by command 2, read well by 4, read with a flipped bit by 5, and unmapped by 6.
struct BlockGoesBad {
  BlockGoesBad() {
    test::IscsiSession link(wire, {.target_name = "iqn.2020-01.example:payroll"});
    link.run(test::read_capacity_16({}));
    link.run(test::disk_write({}, 100, written));
    link.run(test::disk_write({}, 200, test::Payload({}, 200, 2)));
    link.run(test::disk_read({}, 100, written));
    link.run(test::disk_read({}, 100, test::Payload(written).flip_bit(3)));
    link.run(test::unmap(102, 2));
  }
  test::Wire wire;
  test::Payload written{{}, 100, 8};
};

TEST_CASE_METHOD(Driver, "a block's history lists what touched it, and its links keep to that block") {
  const BlockGoesBad story;
  open(write("story.pcap", story.wire.packets));
  press("H");
  wait_until([this] { return has(text_of("history"), "LBA 103"); });
  const std::string history = text_of("history");
  const std::string guard = hex_of(story.written.guard(3), 4);
  CAPTURE(history);
  CHECK(has(history, "4 commands"));
  CHECK(has(history, "WRITE (16) " + guard + " Good"));
  CHECK(has(history, "READ (16) " + guard + " Good"));
  CHECK(has(history, "READ (16) " + guard + " Wrong guard"));

  follow_link("history", "6");
  CHECK(text_of("command_title") == "UNMAP");
  CHECK(text_of("history") == history);
  follow_link("history", "2");
  CHECK(text_of("command_title") == "WRITE (16)");
  CHECK(has(text_of("comparison"), "LBA 103"));

  press("6");
  press("Right");
  wait_until([this] { return has(text_of("history"), "LBA 104"); });
  CHECK(has(text_of("history"), "3 commands"));
  press("H");
  CHECK(find("bytes").isVisible());
}

TEST_CASE_METHOD(Driver, "the header names what the failures share") {
  test::Wire wire;
  test::IscsiSession link(wire);
  link.run(test::read_capacity_16({}));
  for (std::uint64_t at = 1; at <= 24; ++at)
    link.run(test::disk_read({}, at << 32U, test::Payload({}, 0, 1, at).flip_bit(0, 19 * at, 2)));
  open(write("stuck.pcap", wire.packets));
  CHECK(find("patterns").isVisible());
  CHECK(has(text_of("patterns"), "bit 2"));
  open(write("story.pcap", BlockGoesBad().wire.packets));
  CHECK_FALSE(find("patterns").isVisible());
}

// The samples' expected results name the two blocks, each at the point where it is bad.
TEST_CASE_METHOD(Driver, "a pair of captures shows the differing bytes side by side") {
  open(sample("iscsi-middlebox-at-initiator"));
  press("Ctrl+D");
  type(path("missing.pcap"));
  CHECK(find("second_file").property("invalid").toBool());
  click(find("second_file_browse"), {9, 9});
  answer_file_dialog(sample("iscsi-middlebox-at-target"));
  press("Return");
  settle();
  CHECK(find("pair_verdict").accessibleName() == "DIFFERS");
  REQUIRE(column("differences", "LBA") == Cells{"57677246", "9120888"});
  CHECK(column("differences", "Good in") == Cells{"The first", "The second"});
  CHECK(column("differences", "Bits") == Cells{"1", "1"});
  CHECK(has(text_of("second_heading"), "wrong here"));

  const QByteArray sent = copied_bytes("first_bytes");
  const QByteArray received = copied_bytes("second_bytes");
  REQUIRE(sent.size() == 520);
  REQUIRE(received.size() == 520);
  CHECK(test::t10_crc(test::Buffer(sent.begin(), sent.begin() + 512)) == 51287);
  CHECK(test::t10_crc(test::Buffer(received.begin(), received.begin() + 512)) == 228);
  for (const char* side : {"first_bytes", "second_bytes"}) CHECK(pixels(find(side), colours().error) > 100);
  find("first_bytes").setFocus();
  press("PgDown");
  CHECK(find<HexView>("second_bytes").verticalScrollBar()->value() ==
        find<HexView>("first_bytes").verticalScrollBar()->value());

  press("Ctrl+S");
  answer_file_dialog(path("compared.txt"));
  CHECK(contents(path("compared.txt")).contains("9120888"));
}

TEST_CASE_METHOD(Driver, "either capture of a pair opens at the chosen difference") {
  session.open_pair({{sample("iscsi-middlebox-at-initiator").toStdString()}},
                    {{sample("iscsi-middlebox-at-target").toStdString()}});
  settle();
  auto& tabs = find<QTabBar>("pair_tabs");
  click(tabs, tabs.tabRect(2).center());
  settle();
  CHECK(has(text_of("comparison"), "LBA 57677246"));
  CHECK(has(text_of("comparison"), "wrong"));
  click(tabs, tabs.tabRect(1).center());
  settle();
  CHECK(has(text_of("comparison"), "LBA 57677246"));
  CHECK_FALSE(has(text_of("comparison"), "wrong"));

  click(tabs, tabs.tabRect(0).center());
  press("End");
  find("first_heading").setFocus();
  press("Tab");
  press("Return");
  settle();
  CHECK(tabs.currentIndex() == 1);
  CHECK(session.finding()->lba == 9120888);

  open(sample("iscsi-no-pi"));
  CHECK_FALSE(tabs.isVisible());
  CHECK(verdict() == "INCONCLUSIVE");
}

TEST_CASE_METHOD(Driver, "a pair is alike only if something was compared") {
  const auto [second, expected] = GENERATE(std::pair{"iscsi-no-pi", "ALIKE"}, std::pair{"missing", "ERROR"});
  session.open_pair({{sample("iscsi-no-pi").toStdString()}}, {{sample(second).toStdString()}});
  settle();
  CHECK(find("pair_verdict").accessibleName().toStdString() == expected);
  session.open_pair({{sample("iscsi-no-pi").toStdString()}},
                    {{write("empty.pcap", contents(sample("iscsi-no-pi")).first(24)).toStdString()}});
  settle();
  CHECK(find("pair_verdict").accessibleName() == "INCONCLUSIVE");
}

TEST_CASE_METHOD(Driver, "a redacted export keeps the finding, and neither data nor names") {
  const BlockGoesBad story;
  const QString original = write("story.pcap", story.wire.packets);
  open(original);
  trigger(GENERATE("extract_redacted", "redact"));
  answer_file_dialog(path("safe.pcap"));
  CHECK(dismiss_message().contains("safe.pcap"));

  const test::View data = story.written.data(3).first(16);
  for (const QByteArray& secret :
       {QByteArray(reinterpret_cast<const char*>(data.data()), 16), QByteArray("payroll")}) {
    CHECK(contents(original).contains(secret));
    CHECK_FALSE(contents(path("safe.pcap")).contains(secret));
  }
  open(path("safe.pcap"));
  CHECK(column("findings", "LBA") == Cells{"103"});
  CHECK(column("findings", "Likely cause") == Cells{"One flipped bit"});
}

}  // namespace
}  // namespace t10pi::gui
