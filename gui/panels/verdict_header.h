#pragma once

#include <QWidget>

class QLabel;

namespace t10pi::gui {

class Session;

// The verdict, how much was checked, and the leading causes. A click on a cause filters by it.
class VerdictHeader final : public QWidget {
 public:
  explicit VerdictHeader(Session& session);

 private:
  void paintEvent(QPaintEvent* event) override;
  void show_report();

  Session& session_;
  QLabel* summary_;
  QLabel* advice_;
  QLabel* coverage_;
};

}  // namespace t10pi::gui
