#include "state/pair.h"

#include "compare/compare.h"

namespace t10pi::gui {

Pair::Pair() {
  job_.on_progress = [this](const scan::Progress& progress) { Q_EMIT progressed(progress); };
  job_.on_failure = [this](const QString& cause) {
    take(std::make_shared<compare::Comparison>(compare::Comparison{.error = cause.toStdString()}));
  };
}

void Pair::open(const scan::Input& first, const scan::Input& second) {
  inputs_ = {first, second};
  visited_.reset();
  job_.start([this, first, second](const scan::Control& control) {
    const auto made = std::make_shared<compare::Comparison>(compare::compare(first, second, {}, control));
    return [this, made] { take(made); };
  });
  take(nullptr);
}

void Pair::close() {
  if (!is_open()) return;
  job_.abandon();
  inputs_ = {};
  visited_.reset();
  take(nullptr);
}

void Pair::visit(std::optional<compare::Point> point) {
  visited_ = point;
  Q_EMIT visit_changed();
}

void Pair::follow(const scan::Input& opened) {
  // The same file may be given twice.
  for (const compare::Point point :
       {visited_.value_or(compare::Point::first), compare::Point::first, compare::Point::second}) {
    if (!is_open() || input(point).paths != opened.paths) continue;
    visit(point);
    return;
  }
  close();
}

void Pair::take(std::shared_ptr<const compare::Comparison> comparison) {
  result_ = std::move(comparison);
  Q_EMIT changed();
  Q_EMIT visit_changed();
}

}  // namespace t10pi::gui
