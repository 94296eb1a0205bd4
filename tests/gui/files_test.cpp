// Opening, cancelling and exporting; the stored settings; and the program's own command line.
#include <sys/stat.h>

#include <QClipboard>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QKeyEvent>
#include <QMenu>
#include <QProcess>
#include <QSplitter>
#include <set>

#include "driver.h"
#include "style/text.h"
#include "style/theme.h"
#include "support/catch.h"
#include "support/commands.h"
#include "support/frames/iscsi.h"
#include "support/frames/pcap_file.h"
#include "window/opening.h"

namespace t10pi::gui {
namespace {

struct Finished {
  int status = -1;
  QByteArray out;
  QByteArray err;
};

Finished run(const char* program, const QStringList& arguments) {
  QProcess process;
  process.start(program, arguments);
  REQUIRE(process.waitForFinished(60'000));
  REQUIRE(process.exitStatus() == QProcess::NormalExit);
  return {process.exitCode(), process.readAllStandardOutput(), process.readAllStandardError()};
}

QJsonObject checked(const QString& file) {
  return QJsonDocument::fromJson(run(T10PI_CLI, {"check", "--format", "json", file}).out)["captures"][0]
      .toObject();
}

std::multiset<std::string> findings_in(const QJsonObject& capture) {
  std::multiset<std::string> lines;
  for (const char* list : {"findings", "command_findings"}) {
    for (const auto finding : capture[list].toArray()) {
      QStringList values;
      for (const char* key : {"kind", "severity", "command", "direction", "frame", "lba", "block", "expected",
                              "actual", "cause"}) {
        values << finding.toObject()[key].toVariant().toString();
      }
      lines.insert(values.join(' ').simplified().toStdString());
    }
  }
  return lines;
}

std::multiset<std::string> findings_in(const Store& store) {
  std::multiset<std::string> lines;
  for (const FindingRow& finding : store.findings) {
    QString line = QString("%1 %2 %3 %4 %5")
                       .arg(text(finding.kind.name()), text(name(finding.severity)))
                       .arg(store.commands[finding.command].number)
                       .arg(text(name(finding.direction)))
                       .arg(finding.frame);
    if (finding.has_lba) line += QString(" %1").arg(finding.lba);
    if (finding.kind.is_field())
      line += QString(" %1 %2 %3")
                  .arg(finding.expected)
                  .arg(finding.actual)
                  .arg(text(causes::name(finding.cause)));
    lines.insert(line.toStdString());
  }
  return lines;
}

// Three parts, cut in the middle of the traffic, and named as tcpdump -C does.
QStringList rotated(const Desk& desk, const test::Packets& packets) {
  const auto third = std::ssize(packets) / 3;
  return {desk.write("cap.pcap", test::Packets(packets.begin(), packets.begin() + third)),
          desk.write("cap.pcap9", test::Packets(packets.begin() + third, packets.begin() + 2 * third)),
          desk.write("cap.pcap10", test::Packets(packets.begin() + 2 * third, packets.end()))};
}

TEST_CASE_METHOD(Driver, "findings and verdicts equal the command line's on every sample") {
  REQUIRE_FALSE(test::sample_names().empty());
  std::vector<std::string> names = test::sample_names();
  names.insert(names.end(),
               {"nvme/nvme-rdma-passthru-faults", "nvme/nvme-tcp-type2-faults", "rdma/iser-offload-faults",
                "rdma/iser-iwarp-type1-faults", "rdma/iser-type1-loss", "rdma/srp-type1-faults"});
  for (const std::string& name : names) {
    CAPTURE(name);
    open(sample(name));
    const QJsonObject expected = checked(sample(name));
    CHECK(verdict() == expected["verdict"].toString().toUpper().toStdString());
    CHECK(findings_in(session.store()) == findings_in(expected));
    CHECK(column("findings", "Severity").size() == findings_in(expected).size());
    CHECK(std::ssize(column("commands", "No.")) == expected["totals"]["commands"].toInteger());
    CHECK(session.readback() != nullptr);
  }
}

TEST_CASE_METHOD(Desk, "every read and write of every sample is read back as it was first read") {
  Session session;
  for (const std::string& name : test::sample_names()) {
    session.show(load({{{sample(name).toStdString()}}}));
    for (Index index = 0; index < session.store().commands.size(); ++index) {
      const CommandRow& command = session.store().commands[index];
      if (command.band == Band::other) continue;
      CAPTURE(name, command.number);
      session.select_command(index);
      while (session.reading_back()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
      REQUIRE(session.readback() != nullptr);
      REQUIRE(session.readback()->cells.size() == command.intervals);
    }
  }
}

TEST_CASE_METHOD(Driver, "a capture opens by dialog, by drop and from the recent files") {
  CHECK(text_of("notice_heading") == "Open a capture");
  press("Ctrl+O");
  answer_file_dialog(sample("fcoe-type1-clean"));
  CHECK(verdict() == "PASS");
  CHECK_FALSE(find("notice").isVisible());

  const QStringList parts = rotated(*this, test::load_sample("iscsi-type1-faults"));
  drop({parts[2], parts[0], parts[1]});
  CHECK(window->windowTitle() == "cap.pcap and 2 more parts - t10pi");
  CHECK(findings_in(session.store()) == findings_in(checked(sample("iscsi-type1-faults"))));

  auto& recent = find<QMenu>("recent");
  recent.popup({});
  recent.setActiveAction(recent.actions().at(1));
  QKeyEvent enter(QEvent::KeyPress, Qt::Key_Return, {});
  QApplication::sendEvent(&recent, &enter);
  settle();
  CHECK(verdict() == "PASS");
}

TEST_CASE_METHOD(Driver, "what cannot be checked is explained") {
  open(write("<b>notes.txt", "This is not a capture file at all."));
  CHECK(find("notice").isVisible());
  CHECK(text_of("notice_heading") == "Cannot read <b>notes.txt");
  CHECK(settings.recent().isEmpty());

  open(write("empty.pcap", contents(sample("iscsi-no-pi")).first(24)));
  CHECK(text_of("notice_message") == "The capture holds no packets.");

  open(sample("iscsi-no-pi"));
  CHECK(verdict() == "INCONCLUSIVE");
  CHECK(find("advice").isVisible());
  CHECK(find("commands").isVisible());

  window->open({sample("iscsi-type1-faults"), path("missing.pcap")});
  settle();
  CHECK(session.capture()->report.error.value_or("").find("missing.pcap") != std::string::npos);
  CHECK(verdict() == "ERROR");
}

TEST_CASE_METHOD(Driver, "loading shows progress, and cancelling it is no pass") {
  bool progressed = false;
  QObject::connect(&session, &Session::progressed, window.get(),
                   [&](const scan::Progress& progress) { progressed = progress.packets > 1000; });
  test::Wire wire;
  test::IscsiSession link(wire);
  link.run(test::read_capacity_16({}));
  link.run(test::disk_read({}, 0, test::Payload({}, 0, 8)));
  // Far more than can be read before the click.
  window->open(QStringList{write("clean.pcap", wire.packets)} + QStringList(30'000, sample("fcoe-no-pi")));
  wait_until([&] { return progressed; });
  CHECK(text_of("notice_message").find("packets") != std::string::npos);
  GENERATE(true, false) ? press("Esc") : click(find("notice_button"), {9, 9});
  settle();
  CHECK(session.capture()->report.totals.verified() == 8);
  CHECK(verdict() == "INCONCLUSIVE");
}

TEST_CASE_METHOD(Driver, "bytes are never shown from a pipe, or from a file that has changed") {
  const QString file = write("changing.pcap", contents(sample("iscsi-type1-faults")));
  open(file);
  REQUIRE(write("changing.pcap", contents(sample("fcoe-two-luns"))) == file);
  press("Shift+N");
  settle();
  CHECK(session.readback() == nullptr);
  CHECK(text_of("comparison").find("Reload") != std::string::npos);

  REQUIRE(mkfifo(path("pipe").toStdString().c_str(), 0600) == 0);
  window->open({path("pipe")});
  REQUIRE(write("pipe", contents(sample("iscsi-type1-faults"))) == path("pipe"));
  settle();
  CHECK(verdict() == "FAIL");
  CHECK(text_of("comparison").find("wrong") != std::string::npos);
  CHECK(text_of("comparison").find("pipe") != std::string::npos);
}

TEST_CASE_METHOD(Driver, "setting the format analyses the capture again") {
  // Without discovery, tags that are not the LBA could be those of type 3.
  test::Wire wire;
  test::IscsiSession link(wire);
  for (const std::uint64_t lba : {100U, 200U, 300U})
    link.run(test::disk_read({}, lba, test::Payload({}, 7 * lba, 2, lba)));
  open(write("late.pcap", wire.packets));
  CHECK(session.capture()->report.totals.errors == 0);

  press("Ctrl+T");
  choose("type", "Type 1");
  find("intervals_per_block").setFocus();
  press("3");
  CHECK_FALSE(text_of("problem").empty());
  press("Backspace");
  press("Return");
  settle();
  CHECK(column("findings", "Finding") == std::vector<std::string>(6, "Reference tag"));
  open(path("late.pcap"));
  CHECK(session.capture()->report.totals.errors == 0);
}

TEST_CASE_METHOD(Driver, "reports, extracts and pictures are exported") {
  const QString file = sample("iscsi-type1-faults");
  open(file);
  for (const char* format : {"text", "json", "csv", "junit"}) {
    CAPTURE(format);
    trigger((std::string("export_") + format).c_str());
    answer_file_dialog(path(QString("report.") + format));
    CHECK(contents(path(QString("report.") + format)).toStdString() ==
          run(T10PI_CLI, {"check", "--format", format, file}).out.toStdString());
  }
  press("Ctrl+P");
  answer_file_dialog(path("chart"));
  CHECK(QImage(path("chart.png")).width() == find("timeline").width());

  press("Ctrl+E");
  answer_file_dialog(path("one.pcap"));
  const std::uint64_t lba = session.finding()->lba;
  const std::uint32_t findings = session.command()->findings;
  open(path("one.pcap"));
  CHECK(session.finding()->lba == lba);
  CHECK(session.store().findings.size() == findings);

  press("Ctrl+S");
  answer_file_dialog(write("plain", "") + "/report.txt");
  CHECK(dismiss_message().contains("report.txt"));
}

TEST_CASE_METHOD(Driver, "Wireshark is given the file and the frame of the finding") {
  const test::Packets packets = test::load_sample("iscsi-type1-faults");
  const QStringList parts = rotated(*this, packets);
  drop(parts);
  press("3");
  press("End");
  const FrameNumber frame = session.finding()->frame;
  press("Ctrl+Shift+C");
  CHECK(QApplication::clipboard()->text().split(" || ").contains(QString("frame.number == %1").arg(frame)));

  const QByteArray search_path = qgetenv("PATH");
  qputenv("PATH", QFile::encodeName(path("")));
  press("Ctrl+Shift+W");
  CHECK(dismiss_message().contains("PATH"));
  QFile(write("wireshark", "#!/bin/sh\necho \"$@\" > \"$0.arguments\"\n"))
      .setPermissions(QFile::ReadOwner | QFile::ExeOwner);
  press("Ctrl+Shift+W");
  wait_until([&] { return contents(path("wireshark.arguments")).endsWith('\n'); });
  qputenv("PATH", search_path);
  CHECK(contents(path("wireshark.arguments")).toStdString() ==
        QString("-r %1 -g %2\n").arg(parts[2]).arg(frame - 2 * (packets.size() / 3)).toStdString());
}

TEST_CASE_METHOD(Driver, "the layout and the choices are remembered") {
  window->resize(790, 590);
  open(sample("fcoe-type1-faults"));
  find<QSplitter>("columns").setSizes({1, 1000});
  const QList<int> sizes = find<QSplitter>("columns").sizes();
  const QSize size = window->size();
  press("I");
  trigger("theme_dark");
  CHECK(colours().base.lightness() < 64);
  window->close();

  session.set_folding(true);
  show_window();
  open(sample("fcoe-type1-faults"));
  CHECK(window->size() == size);
  CHECK(find<QSplitter>("columns").sizes() == sizes);
  CHECK_FALSE(session.folds_idle_time());
  CHECK(Settings(Settings::default_path()).value("view/theme") == "dark");
}

// The file is from version 1.0.0, with the heights of the chart and the tables exchanged.
TEST_CASE_METHOD(Desk, "stored settings open whole") {
  REQUIRE(QFile::copy(T10PI_SAMPLES "/../tests/gui/version-1.conf", path("stored.conf")));
  Settings settings(path("stored.conf"));
  Session session;
  MainWindow window(session, settings);
  window.show();
  CHECK(settings.recent() ==
        QList<QStringList>{{"/captures/b.pcap0", "/captures/b.pcap1", "/captures/b.pcap2"},
                           {"/captures/a.pcap"}});
  CHECK(recent_source(settings.recent().front()).input.paths.size() == 3);
  CHECK_FALSE(session.folds_idle_time());
  session.show(load({{{sample("fcoe-type1-faults").toStdString()}}}));
  QApplication::processEvents();
  CHECK(window.height() == 590);
  const QList<int> rows = window.findChild<QSplitter*>("columns")->findChild<QSplitter*>()->sizes();
  CHECK(rows[0] < rows[1]);
}

TEST_CASE_METHOD(Desk, "settings of a later version are left alone") {
  const QByteArray later = "[General]\nversion=2\n\n[view]\ntheme=sepia\n";
  {
    Settings settings(write("later.conf", later));
    CHECK_FALSE(settings.value("view/theme").isValid());
    settings.set("view/theme", "dark");
    Settings(path("new.conf")).set("view/theme", "dark");
  }
  CHECK(contents(path("later.conf")) == later);
  CHECK(contents(path("new.conf")).contains("version=1"));
}

TEST_CASE_METHOD(Desk, "a screenshot saves the window and leaves no trace") {
  const QString capture = write("in.pcap", contents(sample("iscsi-type1-faults")));
  CHECK(
      run(T10PI_VIEWER, {capture, "--screenshot", path("shot.png"), "--size", "1280x720", "--theme", "dark"})
          .status == 0);
  const QImage shot(path("shot.png"));
  CHECK(shot.size() == QSize(1280, 720));
  CHECK(shot.pixelColor(1270, 5).lightness() < 64);
  CHECK_FALSE(QFile::exists(Settings::default_path()));

  CHECK(run(T10PI_VIEWER, {"--compare", capture, capture, "--screenshot", path("pair.png")}).status == 0);
  const QString tuples = write("tuples", contents(T10PI_SAMPLES "/dumps/lio-512-clean.img.protection"));
  const QStringList dump{write("data", contents(T10PI_SAMPLES "/dumps/lio-512-clean.img")), "--pi-file",
                         tuples, "--screenshot"};
  CHECK(run(T10PI_VIEWER, dump + QStringList{path("dump.png")}).status == 0);
  CHECK(run(T10PI_VIEWER, dump + QStringList{tuples}).status == 2);

  const Finished unreadable = run(T10PI_VIEWER, {path("missing.pcap"), "--screenshot", path("missing.png")});
  CHECK(unreadable.status == 2);
  CHECK(unreadable.err.contains("missing.pcap"));
  CHECK(run(T10PI_VIEWER, {capture, "--screenshot", capture}).status == 2);
  CHECK(contents(capture) == contents(sample("iscsi-type1-faults")));
  for (const char* wrong : {"--size=big", "--theme=sepia", "--colour", "--compare", "--blocks"})
    CHECK(run(T10PI_VIEWER, {wrong}).status == 2);
}

}  // namespace
}  // namespace t10pi::gui
