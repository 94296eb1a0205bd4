#pragma once

#include <QImage>
#include <QWidget>

class QStackedWidget;
class QTabBar;

namespace t10pi::gui {

class Session;

// The overview, and under it the timeline or the LBA view, with a legend.
class ChartPane final : public QWidget {
 public:
  enum Page : std::uint8_t { timeline, lba };

  explicit ChartPane(Session& session);

  void show_page(Page page);
  [[nodiscard]] QImage picture();

 private:
  QTabBar* tabs_;
  QStackedWidget* charts_;
};

}  // namespace t10pi::gui
