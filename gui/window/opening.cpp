#include "window/opening.h"

#include <QCollator>
#include <QFileDialog>
#include <QLineEdit>
#include <algorithm>

#include "state/session.h"
#include "state/settings.h"
#include "style/text.h"
#include "window/file_form.h"

namespace t10pi::gui {
namespace {

constexpr QLatin1String pi_file_key("pi-file=");
constexpr QLatin1String first_lba_key("first-lba=");

QString last_folder(const Settings& settings) {
  return QFileInfo(settings.recent().value(0).value(0, "./")).absolutePath();
}

}  // namespace

void open_files(Session& session, const QStringList& files) { session.open({{file_paths(files)}}); }

// tcpdump numbers its parts 1, 2 ... 10, so digits count as numbers.
void open_unordered(Session& session, QStringList files) {
  QCollator collator{QLocale(QLocale::English)};
  collator.setNumericMode(true);
  std::ranges::sort(files, collator);
  open_files(session, files);
}

void browse_captures(Session& session, const Settings& settings, QWidget& parent) {
  auto* dialog = new QFileDialog(&parent, "Open a Capture, or All Its Parts", last_folder(settings),
                                 "Captures (*.pcap* *.cap* *.gz *.zst *.lz4 *.snoop);;All files (*)");
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setFileMode(QFileDialog::ExistingFiles);
  QObject::connect(dialog, &QFileDialog::filesSelected, &session,
                   [&session](const QStringList& files) { open_unordered(session, files); });
  dialog->open();
}

void ask_for_dump(Session& session, const Settings& settings, QWidget& parent) {
  auto* form =
      new FileForm("Open a Block Dump",
                   "Checks raw blocks with their PI. The layout is inferred; Set Format overrides it.",
                   last_folder(settings), parent);
  QLineEdit* blocks = form->add_file("dump_file", "&Dump");
  QLineEdit* pi_file = form->add_file("pi_file", "&PI file", "None: the PI follows each block");
  QLineEdit* first_lba = form->add_number("first_lba", "First &LBA", "As the reference tags show");
  if (const std::optional<dump::Input>& shown = session.source().dump) {
    blocks->setText(file_name(shown->path));
    pi_file->setText(file_name(shown->pi_file));
    if (shown->first_lba) first_lba->setText(QString::number(*shown->first_lba));
  }
  QObject::connect(form, &QDialog::accepted, &session, [&session, blocks, pi_file, first_lba] {
    const dump::Input wanted{file_path(blocks->text()), file_path(pi_file->text()),
                             parse_number(first_lba->text())};
    const Source& before = session.source();
    session.open(Source::of(
        wanted, before.dump && before.dump->path == wanted.path ? before.options : engine::Options()));
  });
  form->open();
}

void ask_for_pair(Session& session, const Settings& settings, QWidget& parent) {
  auto* form = new FileForm("Compare Two Captures",
                            "Shows what changed between two points on the way of the same traffic.",
                            last_folder(settings), parent);
  QLineEdit* first = form->add_file("first_file", "&First capture");
  QLineEdit* second = form->add_file("second_file", "&Second capture");
  if (session.can_read_again() && !session.source().dump && session.source().input.paths.size() == 1) {
    first->setText(file_name(session.source().input.paths.front()));
    second->setFocus();
  }
  QObject::connect(form, &QDialog::accepted, &session, [&session, first, second] {
    session.open_pair({{file_path(first->text())}}, {{file_path(second->text())}});
  });
  form->open();
}

QStringList recent_entry(const Source& source) {
  QStringList entry;
  for (const std::string& path : source.input.paths) entry << QFileInfo(file_name(path)).absoluteFilePath();
  if (!source.dump) return entry;
  const std::optional<std::uint64_t>& first_lba = source.dump->first_lba;
  return {entry.front(), pi_file_key + entry.value(1),
          first_lba_key + (first_lba ? QString::number(*first_lba) : QString())};
}

Source recent_source(const QStringList& entry) {
  if (entry.size() != 3 || !entry[1].startsWith(pi_file_key)) return {{file_paths(entry)}};
  return Source::of({file_path(entry[0]), file_path(entry[1].mid(pi_file_key.size())),
                     parse_number(entry[2].mid(first_lba_key.size()))});
}

}  // namespace t10pi::gui
