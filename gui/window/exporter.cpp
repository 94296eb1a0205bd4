#include "window/exporter.h"

#include <QApplication>
#include <QBuffer>
#include <QClipboard>
#include <QFileDialog>
#include <QMainWindow>
#include <QProcess>
#include <QStandardPaths>
#include <QStatusBar>
#include <set>
#include <sstream>

#include "capture/output_file.h"
#include "compare/writers.h"
#include "dump/report.h"
#include "redact/redact.h"
#include "scan/extract.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

constexpr int message_milliseconds = 8000;

std::optional<std::string> save(std::string_view bytes, const std::string& path,
                                const std::vector<std::string>& inputs) {
  capture::OutputFile file(path, inputs);
  file.write(bytes);
  return file.commit();
}

std::pair<QString, QString> ending_and_kind(report::Format format) {
  switch (format) {
    case report::Format::json: return {".json", "JSON"};
    case report::Format::csv: return {".csv", "CSV"};
    case report::Format::junit: return {".xml", "JUnit XML"};
    case report::Format::text: break;
  }
  return {".txt", "Text"};
}

QString absolute(const std::string& path) { return QFileInfo(file_name(path)).absoluteFilePath(); }

}  // namespace

std::optional<std::string> save_png(const QImage& image, const std::string& path,
                                    const std::vector<std::string>& inputs) {
  QBuffer png;
  if (!image.save(&png, "PNG")) return path + ": the picture could not be encoded";
  return save(png.data().toStdString(), path, inputs);
}

Exporter::Exporter(const Session& session, QMainWindow& window) : session_(session), window_(window) {
  writing_.on_failure = locating_.on_failure = [this](const QString& cause) { complain(cause); };
}

void Exporter::export_report(report::Format format) {
  const auto [ending, kind] = ending_and_kind(format);
  if (const Pair& pair = session_.pair(); pair.in_front()) {
    std::vector<std::string> inputs = pair.input(compare::Point::first).paths;
    std::ranges::copy(pair.input(compare::Point::second).paths, std::back_inserter(inputs));
    ask_and_write(
        tr("Export Comparison"), "-compared" + ending, kind,
        [format, inputs, result = pair.result()](const std::string& path, const scan::Control& /*control*/) {
          std::ostringstream out;
          format == report::Format::json ? compare::write_json(out, *result)
                                         : compare::write_text(out, *result, {});
          return Written{save(out.view(), path, inputs)};
        });
    return;
  }
  ask_and_write(
      tr("Export Report"), ending, kind,
      [format, capture = session_.capture()](const std::string& path, const scan::Control& /*control*/) {
        std::ostringstream out;
        capture->source.dump&& format == report::Format::text
            ? dump::write_text(out, {&capture->report, 1})
            : report::write(out, format, {&capture->report, 1});
        return Written{save(out.view(), path, capture->source.input.paths)};
      });
}

void Exporter::export_picture(const QImage& image) {
  ask_and_write(tr("Export Chart"), ".png", "PNG",
                [image, inputs = session_.source().input.paths](const std::string& path,
                                                                const scan::Control& /*control*/) {
                  return Written{save_png(image, path, inputs)};
                });
}

void Exporter::extract_command() {
  const events::CommandNumber number = session_.command()->number;
  ask_and_write(tr("Extract Command"), QString("-command-%1.pcap").arg(number), "pcap",
                [number, source = session_.source()](const std::string& path, const scan::Control& control) {
                  return Written{scan::extract(source.input, source.options, {number}, path, control).error};
                });
}

void Exporter::extract_redacted() {
  const events::CommandNumber number = session_.command()->number;
  ask_and_write(tr("Extract Command, Redacted"), QString("-command-%1-redacted.pcap").arg(number), "pcap",
                [number, source = session_.source()](const std::string& path, const scan::Control& control) {
                  const redact::Result result =
                      redact::extract(source.input, source.options, {number}, path, control);
                  return Written{result.error, redact::summary(result)};
                });
}

void Exporter::redact_capture() {
  ask_and_write(tr("Redact Capture"), "-redacted.pcap", "pcap",
                [source = session_.source()](const std::string& path, const scan::Control& control) {
                  const redact::Result result = redact::redact(source.input, source.options, path, control);
                  return Written{result.error, redact::summary(result)};
                });
}

const scan::Input& Exporter::input() const {
  return session_.pair().in_front() ? session_.pair().input(compare::Point::first) : session_.source().input;
}

void Exporter::ask_and_write(const QString& title, const QString& ending, const QString& kind,
                             const Writer& writer) {
  if (writing_.busy()) {
    complain(tr("The last export is still being written. Wait for it, or press Esc to cancel it."));
    return;
  }
  const QFileInfo capture(absolute(input().paths.front()));
  const QString suffix = ending.section('.', -1);
  auto* dialog = new QFileDialog(&window_, title, folder_.isEmpty() ? capture.path() : folder_,
                                 QString("%1 (*.%2)").arg(kind, suffix));
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setAcceptMode(QFileDialog::AcceptSave);
  dialog->setDefaultSuffix(suffix);
  dialog->selectFile((is_rereadable(input()) ? capture.completeBaseName() : "capture") + ending);
  connect(dialog, &QFileDialog::fileSelected, this,
          [this, writer](const QString& file) { write(file, writer); });
  dialog->open();
}

void Exporter::write(const QString& file, const Writer& writer) {
  folder_ = QFileInfo(file).path();
  const std::string path = file_path(file);
  window_.statusBar()->showMessage(tr("Writing %1… Esc cancels.").arg(safe(path)));
  writing_.start([this, path, writer](const scan::Control& control) {
    const Written written = writer(path, control);
    return [this, path, written, cancelled = control.stop->load()] {
      QStringList lines{written.error ? tr("Cancelled.") : tr("Saved %1").arg(safe(path))};
      for (const std::string& remark : written.remarks) lines << text(remark);
      if (written.error && !cancelled) {
        complain(safe(*written.error));
      } else if (!written.error && !written.remarks.empty()) {
        tell(QMessageBox::Information, lines.join("\n\n"));
      } else {
        window_.statusBar()->showMessage(lines.front(), message_milliseconds);
      }
    };
  });
}

void Exporter::cancel() {
  writing_.stop();
  locating_.abandon();
}

FrameNumber Exporter::selected_frame() const {
  if (const FindingRow* finding = session_.finding()) return finding->frame;
  const IntervalCell* const cell = session_.interval();
  const bool placed = cell != nullptr && cell->captured != nullptr && !cell->captured->places.empty();
  return placed ? cell->captured->places.back().frame : session_.command()->frame;
}

void Exporter::copy_filter() {
  QStringList frames;
  for (const FrameNumber frame :
       std::set{session_.command()->frame, selected_frame(), session_.command()->end_frame}) {
    frames << QString("frame.number == %1").arg(frame);
  }
  const QString filter = frames.join(" || ");
  QApplication::clipboard()->setText(filter);
  const bool joined = session_.source().input.paths.size() > 1;
  window_.statusBar()->showMessage(
      tr("Copied %1").arg(filter) + (joined ? tr(", for the parts joined with mergecap -a") : ""),
      message_milliseconds);
}

void Exporter::open_wireshark() {
  locating_.start(
      [this, input = session_.source().input, frame = selected_frame()](const scan::Control& control) {
        return [this, place = locate(input, frame, control)] { start_wireshark(place); };
      });
}

void Exporter::start_wireshark(const FileFrame& place) {
  const QString program = QStandardPaths::findExecutable("wireshark");
  if (program.isEmpty() ||
      !QProcess::startDetached(program, {"-r", absolute(place.path), "-g", QString::number(place.frame)})) {
    complain(tr("Wireshark could not be started. Install it, so that \"wireshark\" is on the PATH."));
    return;
  }
  window_.statusBar()->showMessage(
      tr("Opening Wireshark at frame %1 of %2").arg(place.frame).arg(safe(place.path)), message_milliseconds);
}

void Exporter::tell(QMessageBox::Icon icon, const QString& message) {
  window_.statusBar()->clearMessage();
  auto* box = new QMessageBox(icon, "t10pi", {}, QMessageBox::Ok, &window_);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->setTextFormat(Qt::PlainText);
  box->setText(message);
  box->open();
}

}  // namespace t10pi::gui
