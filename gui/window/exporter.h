#pragma once

#include <QImage>
#include <QMessageBox>
#include <functional>
#include <optional>

#include "report/writers.h"
#include "state/session.h"

class QMainWindow;

namespace t10pi::gui {

// Saves a PNG file whole or not at all, and never over one of `inputs`. Returns what went wrong.
std::optional<std::string> save_png(const QImage& image, const std::string& path,
                                    const std::vector<std::string>& inputs);

// Everything that leaves the viewer: files, the clipboard, Wireshark. It reports in the window's status bar.
class Exporter final : public QObject {
 public:
  Exporter(const Session& session, QMainWindow& window);

  void export_report(report::Format format);
  void export_picture(const QImage& image);
  void extract_command();
  void extract_redacted();
  void redact_capture();
  void copy_filter();
  void open_wireshark();
  void cancel();

 private:
  struct Written {
    std::optional<std::string> error;
    std::vector<std::string> remarks;  // To be read before the file is passed on.
  };
  // Runs off the GUI thread.
  using Writer = std::function<Written(const std::string& path, const scan::Control&)>;

  void ask_and_write(const QString& title, const QString& ending, const QString& kind, const Writer& writer);
  [[nodiscard]] const scan::Input& input() const;
  void write(const QString& file, const Writer& writer);
  [[nodiscard]] FrameNumber selected_frame() const;
  void start_wireshark(const FileFrame& place);
  void tell(QMessageBox::Icon icon, const QString& message);
  void complain(const QString& message) { tell(QMessageBox::Warning, message); }

  const Session& session_;
  QMainWindow& window_;
  QString folder_;
  Job writing_;
  Job locating_;
};

}  // namespace t10pi::gui
