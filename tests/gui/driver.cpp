#include "driver.h"

#include <QAbstractItemView>
#include <QClipboard>
#include <QComboBox>
#include <QDeadlineTimer>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QStatusBar>
#include <QTest>
#include <QTextBrowser>
#include <QTextDocumentFragment>

#include "style/theme.h"
#include "support/frames/pcap_file.h"

namespace t10pi::gui {

std::string hex_of(std::uint64_t value, int digits) {
  return QString("0x%1").arg(value, digits, 16, QChar('0')).toStdString();
}

QString sample(const std::string& name) { return QString::fromStdString(T10PI_SAMPLES "/" + name + ".pcap"); }

QByteArray contents(const QString& file) {
  QFile opened(file);
  return opened.open(QIODevice::ReadOnly) ? opened.readAll() : QByteArray();
}

Desk::Desk() {
  qputenv("QT_QPA_PLATFORM", "offscreen");
  qunsetenv("QT_QPA_PLATFORMTHEME");
  for (const char* variable :
       {"HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"}) {
    qputenv(variable, QFile::encodeName(folder_.path()));
  }
  static int argc = 1;
  static std::string name = "test_gui";
  static std::array<char*, 2> argv{name.data(), nullptr};
  application_ = std::make_unique<QApplication>(argc, argv.data());
  apply_theme(Theme::light);
}

QString Desk::write(const QString& name, const QByteArray& bytes) const {
  QFile file(path(name));
  if (!file.open(QIODevice::WriteOnly) || file.write(bytes) != bytes.size())
    throw std::runtime_error("cannot write");
  return file.fileName();
}

QString Desk::write(const QString& name, const test::Packets& packets) const {
  test::write_pcap(path(name).toStdString(), packets);
  return path(name);
}

Driver::Driver() : settings(Settings::default_path()) {
  show_window();
  window->resize(1280, 720);
}

Driver::~Driver() {
  static int pictures = 0;
  const QString folder = qEnvironmentVariable("T10PI_PICTURES");
  if (!folder.isEmpty()) window->grab().save(QString("%1/%2.png").arg(folder).arg(++pictures));
}

void Driver::show_window() {
  window = std::make_unique<MainWindow>(session, settings);
  window->show();
  wait_until([this] { return window->isActiveWindow(); });
}

void Driver::open(const QString& file) {
  window->open({file});
  settle();
}

void Driver::wait_until(const std::function<bool()>& done) {
  if (!QTest::qWaitFor(done, 60'000)) throw std::runtime_error("waited in vain");
}

void Driver::settle() {
  wait_until([this] {
    return !session.loading() && !session.reading_back() && !session.pair().comparing() &&
           !window->statusBar()->currentMessage().startsWith("Writing");
  });
  for (int pass = 0; pass < 3; ++pass) QApplication::processEvents();
}

QWidget* Driver::focused() const {
  // No window manager gives the focus to a dialog, or back after one.
  QWidget* const top =
      QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : window.get();
  top->activateWindow();
  wait_until([top] { return top->isActiveWindow(); });
  return top->focusWidget() != nullptr ? top->focusWidget() : top;
}

void Driver::press(const char* keys) const {
  const QKeyCombination key = QKeySequence(keys)[0];
  QTest::keyClick(focused(), key.key(), key.keyboardModifiers());
}

void Driver::type(const QString& text) const { QTest::keyClicks(focused(), text); }

void Driver::click(QWidget& widget, QPoint point) { QTest::mouseClick(&widget, Qt::LeftButton, {}, point); }

void Driver::drag(QWidget& widget, QPoint from, QPoint to, Qt::KeyboardModifiers modifiers) {
  QTest::mousePress(&widget, Qt::LeftButton, modifiers, from);
  QMouseEvent move(QEvent::MouseMove, to, widget.mapToGlobal(to), Qt::NoButton, Qt::LeftButton, modifiers);
  QApplication::sendEvent(&widget, &move);
  QTest::mouseRelease(&widget, Qt::LeftButton, modifiers, to);
}

void Driver::wheel(QWidget& widget, QPoint point, int notches) {
  QWheelEvent event(point, widget.mapToGlobal(point), {}, {0, notches * QWheelEvent::DefaultDeltasPerStep},
                    {}, {}, Qt::NoScrollPhase, false);
  QApplication::sendEvent(&widget, &event);
}

void Driver::drop(const QStringList& files) {
  QList<QUrl> urls;
  for (const QString& file : files) urls << QUrl::fromLocalFile(file);
  QMimeData data;
  data.setUrls(urls);
  QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QDropEvent release({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QApplication::sendEvent(window.get(), &enter);
  if (enter.isAccepted()) QApplication::sendEvent(window.get(), &release);
  settle();
}

void Driver::choose(const char* box, const QString& entry) {
  auto& chooser = find<QComboBox>(box);
  const int wanted = chooser.findText(entry);
  if (wanted < 0) throw std::logic_error("no entry " + entry.toStdString());
  for (int way = wanted - chooser.currentIndex(); way != 0; way -= way > 0 ? 1 : -1) {
    QTest::keyClick(&chooser, way > 0 ? Qt::Key_Down : Qt::Key_Up);
  }
}

void Driver::follow_link(const char* browser, const QString& address) {
  auto& page = find<QTextBrowser>(browser);
  for (int y = 0; y < page.viewport()->height(); y += 4) {
    for (int x = 0; x < page.viewport()->width(); x += 2) {
      if (page.anchorAt({x, y}) != address) continue;
      click(*page.viewport(), {x, y});
      QApplication::processEvents();
      settle();
      return;
    }
  }
  throw std::logic_error("no link in sight to " + address.toStdString());
}

void Driver::trigger(const char* action) const { window->findChild<QAction*>(action)->trigger(); }

void Driver::answer_file_dialog(const QString& file) {
  wait_until([] { return qobject_cast<QFileDialog*>(QApplication::activeModalWidget()) != nullptr; });
  auto* name = QApplication::activeModalWidget()->findChild<QLineEdit*>("fileNameEdit");
  name->setText(file);
  QTest::keyClick(name, Qt::Key_Return);
  settle();
}

QString Driver::dismiss_message() const {
  wait_until([] { return qobject_cast<QMessageBox*>(QApplication::activeModalWidget()) != nullptr; });
  QString message = qobject_cast<QMessageBox*>(QApplication::activeModalWidget())->text();
  press("Esc");
  return message;
}

std::string Driver::text_of(const char* name) {
  if (const auto* browser = qobject_cast<QTextBrowser*>(&find(name)))
    return browser->toPlainText().simplified().toStdString();
  const auto& label = find<QLabel>(name);
  if (label.textFormat() == Qt::PlainText) return label.text().toStdString();
  return QTextDocumentFragment::fromHtml(label.text()).toPlainText().simplified().toStdString();
}

std::vector<std::string> Driver::column(const char* table, const QString& title) {
  const QAbstractItemModel& model = *find<QAbstractItemView>(table).model();
  for (int number = 0; number < model.columnCount(); ++number) {
    if (model.headerData(number, Qt::Horizontal, Qt::AccessibleTextRole) != title) continue;
    std::vector<std::string> cells(static_cast<std::size_t>(model.rowCount()));
    for (int row = 0; std::string & cell : cells)
      cell = model.index(row++, number).data().toString().toStdString();
    return cells;
  }
  throw std::logic_error("no column " + title.toStdString());
}

QByteArray Driver::copied_bytes(const char* hex_view) {
  find(hex_view).setFocus();
  press("Ctrl+C");
  return QByteArray::fromHex(QApplication::clipboard()->text().toLatin1());
}

int Driver::pixels(QWidget& widget, const QColor& colour, const QRect& part) {
  const QImage image = widget.grab(part).toImage().convertToFormat(QImage::Format_RGB32);
  const std::span all(reinterpret_cast<const QRgb*>(image.constBits()),
                      static_cast<std::size_t>(image.sizeInBytes()) / sizeof(QRgb));
  return static_cast<int>(std::count(all.data(), all.data() + all.size(), colour.rgb()));
}

}  // namespace t10pi::gui
