#pragma once

#include <QWidget>

class QLabel;
class QTextBrowser;

namespace t10pi::gui {

class HexView;
class IntervalStrip;
class Session;

// The selected command: what is wrong with it, its CDB and status, its intervals and their bytes.
class DetailsPane final : public QWidget {
 public:
  explicit DetailsPane(Session& session);

  void focus_intervals();
  // What is shown must not move the splitter or resize the window.
  [[nodiscard]] QSize minimumSizeHint() const override;

 private:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void refresh();
  void fit_description();

  Session& session_;
  QLabel* symbol_;
  QLabel* title_;
  QLabel* number_;
  QTextBrowser* description_;
  QString shown_description_;
  QLabel* count_;
  IntervalStrip* strip_;
  QLabel* comparison_;
  HexView* bytes_;
  QTextBrowser* unit_;  // In place of bytes that there are not.
};

}  // namespace t10pi::gui
