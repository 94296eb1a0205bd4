#pragma once

#include <QWidget>

class QLabel;
class QStackedWidget;
class QTabBar;
class QTextBrowser;

namespace t10pi::gui {

class HexView;
class IntervalStrip;
class Session;

// The selected command: what is wrong with it, its CDB and status, its intervals, and under tabs their
// bytes, the block's history and the unit.
class DetailsPane final : public QWidget {
 public:
  explicit DetailsPane(Session& session);

  void focus_intervals();
  void toggle_history();
  // What is shown must not move the splitter or resize the window.
  [[nodiscard]] QSize minimumSizeHint() const override;

 private:
  enum Page : std::uint8_t { bytes, history, unit };

  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void refresh();
  void offer_pages(bool has_bytes);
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
  QTabBar* tabs_;
  QStackedWidget* pages_;
  Page wanted_ = bytes;  // Shown whenever the command has it.
  HexView* bytes_;
  QTextBrowser* unit_;
};

}  // namespace t10pi::gui
