#pragma once

#include <QWidget>
#include <array>
#include <functional>
#include <memory>

#include "compare/comparison.h"

class QLabel;

namespace t10pi::gui {

class HexView;

// One difference in words, and the bytes of both captures side by side.
class DifferenceView final : public QWidget {
 public:
  // `visit` is called for a click on the command at either point.
  explicit DifferenceView(const std::function<void(compare::Point)>& visit);

  void show_difference(std::shared_ptr<const compare::Difference> difference);  // May be null.

 private:
  void changeEvent(QEvent* event) override;
  void refresh();

  std::shared_ptr<const compare::Difference> difference_;
  QLabel* words_;
  std::array<QLabel*, 2> headings_{};
  std::array<HexView*, 2> bytes_{};
};

}  // namespace t10pi::gui
