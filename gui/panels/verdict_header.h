#pragma once

#include <QWidget>

class QLabel;

namespace t10pi::gui {

class Badge;
class Session;

// The verdict, how much was checked, what the failures share, and the leading causes. A click on a cause
// filters by it.
class VerdictHeader final : public QWidget {
 public:
  explicit VerdictHeader(Session& session);

 private:
  void paintEvent(QPaintEvent* event) override;
  void show_report();
  void show_patterns();

  Session& session_;
  Badge* badge_;
  QLabel* summary_;
  QLabel* advice_;
  QLabel* patterns_;
  QLabel* coverage_;
};

}  // namespace t10pi::gui
