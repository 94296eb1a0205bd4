#include "window/opening.h"

#include <QCollator>
#include <QFileDialog>
#include <algorithm>

#include "state/session.h"
#include "state/settings.h"
#include "style/text.h"

namespace t10pi::gui {

void open_files(Session& session, const QStringList& files) { session.open({{file_paths(files)}}); }

// tcpdump numbers its parts 1, 2 ... 10, so digits count as numbers.
void open_unordered(Session& session, QStringList files) {
  QCollator collator{QLocale(QLocale::English)};
  collator.setNumericMode(true);
  std::ranges::sort(files, collator);
  open_files(session, files);
}

void browse_captures(Session& session, const Settings& settings, QWidget& parent) {
  const QString folder = QFileInfo(settings.recent().value(0).value(0, "./")).absolutePath();
  auto* dialog = new QFileDialog(&parent, "Open a Capture, or All Its Parts", folder,
                                 "Captures (*.pcap* *.cap* *.gz *.zst *.lz4 *.snoop);;All files (*)");
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setFileMode(QFileDialog::ExistingFiles);
  QObject::connect(dialog, &QFileDialog::filesSelected, &session,
                   [&session](const QStringList& files) { open_unordered(session, files); });
  dialog->open();
}

}  // namespace t10pi::gui
