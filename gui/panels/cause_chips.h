#pragma once

#include <QWidget>
#include <vector>

class QToolButton;

namespace t10pi::gui {

class Session;

// The causes in a row, weightiest first, as many as fit; the rest are in a menu. Each filters by its cause.
class CauseChips final : public QWidget {
 public:
  explicit CauseChips(Session& session);

 private:
  void resizeEvent(QResizeEvent* event) override;
  void show_causes();
  void arrange();

  Session& session_;
  std::vector<QToolButton*> chips_;
  QToolButton* more_;
};

}  // namespace t10pi::gui
