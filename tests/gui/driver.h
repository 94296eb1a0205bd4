#pragma once

#include <QApplication>
#include <QTemporaryDir>
#include <functional>
#include <stdexcept>

#include "state/settings.h"
#include "support/wire.h"
#include "window/main_window.h"

namespace t10pi::gui {

using Cells = std::vector<std::string>;

inline bool has(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}
std::string hex_of(std::uint64_t value, int digits);
QString sample(const std::string& name);
QByteArray contents(const QString& file);

// An application whose home is a temporary folder.
class Desk {
 public:
  Desk();
  [[nodiscard]] QString path(const QString& name) const { return folder_.filePath(name); }
  [[nodiscard]] QString write(const QString& name, const QByteArray& bytes) const;
  [[nodiscard]] QString write(const QString& name, const test::Packets& packets) const;

 private:
  QTemporaryDir folder_;
  std::unique_ptr<QApplication> application_;
};

// The real window, worked as a user would: by key and mouse events.
class Driver : public Desk {
 public:
  Driver();
  // If T10PI_PICTURES names a folder, the window as each test leaves it is saved there, to be looked at.
  ~Driver();

  void open(const QString& file);
  void show_window();
  // Until nothing is being read or written. Both throw after a minute.
  void settle();
  static void wait_until(const std::function<bool()>& done);

  void press(const char* keys) const;  // Such as "Ctrl+O", to the widget that has the focus.
  void type(const QString& text) const;
  static void click(QWidget& widget, QPoint point);
  static void drag(QWidget& widget, QPoint from, QPoint to, Qt::KeyboardModifiers modifiers = {});
  static void wheel(QWidget& widget, QPoint point, int notches);
  void drop(const QStringList& files);
  void choose(const char* box, const QString& entry);
  void follow_link(const char* browser, const QString& address);
  void trigger(const char* action) const;
  void answer_file_dialog(const QString& file);
  [[nodiscard]] QString dismiss_message() const;

  template <typename Widget = QWidget>
  Widget& find(const char* name) {
    auto* found = dynamic_cast<Widget*>(window->findChild<QWidget*>(name));
    if (found == nullptr) throw std::logic_error(std::string("no widget named ") + name);
    return *found;
  }
  [[nodiscard]] std::string text_of(const char* name);  // Of a label or a text browser, without markup.
  [[nodiscard]] std::string verdict() { return find("verdict").accessibleName().toStdString(); }
  [[nodiscard]] std::vector<std::string> column(const char* table, const QString& title);
  [[nodiscard]] QByteArray copied_bytes(const char* hex_view);
  [[nodiscard]] static int pixels(QWidget& widget, const QColor& colour, const QRect& part = {0, 0, -1, -1});

  Settings settings;
  Session session;
  std::unique_ptr<MainWindow> window;

 private:
  [[nodiscard]] QWidget* focused() const;
};

}  // namespace t10pi::gui
