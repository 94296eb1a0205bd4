#include "window/help.h"

#include <QAction>
#include <QApplication>
#include <QMessageBox>

#include "details/html.h"
#include "style/symbols.h"

namespace t10pi::gui {
namespace {

constexpr auto gestures = std::to_array<std::pair<const char*, const char*>>({
    {"Wheel", "Zoom at the pointer"},
    {"Drag, Shift+wheel", "Pan"},
    {"Shift+drag, drag on the axis", "Zoom to that range"},
    {"Ctrl+wheel", "Scroll the lanes"},
    {"Double-click", "Zoom to the command"},
    {"Left, Right", "Previous or next command or interval"},
    {"Home, End", "The first or the last"},
    {"Ctrl+Left, Ctrl+Right", "Sort a table by another column"},
    {"Ctrl+Up, Ctrl+Down", "Sort upwards or downwards"},
    {"Ctrl+C", "Copy the row, text or bytes"},
    {"Tab", "Move between the panes"},
});

QString key_row(const QString& keys, const QString& meaning) {
  return QString(
             "<tr><td style='padding:1px 14px 1px 0; white-space:nowrap'>%1</td><td "
             "style='white-space:nowrap'>%2</td></tr>")
      .arg(html::muted(keys.toHtmlEscaped()), meaning);
}

QMessageBox* open_box(QWidget& window, const QString& title, const QString& content) {
  auto* box = new QMessageBox(QMessageBox::NoIcon, title, content, QMessageBox::Close, &window);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->setTextFormat(Qt::RichText);
  box->open();
  return box;
}

}  // namespace

void show_keys(QWidget& window, const QList<QAction*>& actions) {
  QStringList rows;
  for (const QAction* action : actions) {
    const QKeySequence key = action->shortcut();
    if (!key.isEmpty())
      rows << key_row(key.toString(QKeySequence::NativeText), action->text().remove('&').remove(u'…'));
  }
  for (const auto& [gesture, meaning] : gestures) rows << key_row(gesture, meaning);
  const qsizetype half = (rows.size() + 1) / 2;
  open_box(window, "Keys and Mouse",
           QString("<table><tr><td "
                   "style='padding-right:30px'><table>%1</table></td><td><table>%2</table></td></tr></table>")
               .arg(rows.first(half).join(""), rows.sliced(half).join("")));
}

void show_about(QWidget& window) {
  open_box(
      window, "About t10pi",
      QString("<h3>t10pi %1</h3><p>Verifies T10 protection information and tape logical block protection in "
              "captures of SCSI and NVMe traffic.</p><p>GPL-2.0-or-later. Uses Qt %2.</p>")
          .arg(QApplication::applicationVersion(), qVersion()))
      ->setIconPixmap(application_icon().pixmap({64, 64}, window.devicePixelRatioF()));
}

}  // namespace t10pi::gui
