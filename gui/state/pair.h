#pragma once

#include <QObject>
#include <array>
#include <memory>

#include "compare/comparison.h"
#include "state/job.h"

namespace t10pi::gui {

// Two captures of the same traffic, and what differs between them.
class Pair final : public QObject {
  Q_OBJECT

 public:
  Pair();

  void open(const scan::Input& first, const scan::Input& second);
  void close();
  void stop() { job_.stop(); }
  [[nodiscard]] bool is_open() const { return !inputs_[0].paths.empty(); }
  [[nodiscard]] bool comparing() const { return job_.busy(); }
  [[nodiscard]] const scan::Input& input(compare::Point point) const {
    return inputs_[static_cast<std::size_t>(point)];
  }
  [[nodiscard]] const std::shared_ptr<const compare::Comparison>& result() const {
    return result_;
  }  // Null until it is made.

  // The differences are in front, unless one of the two captures is.
  [[nodiscard]] bool in_front() const { return is_open() && !visited_; }
  [[nodiscard]] std::optional<compare::Point> visited() const { return visited_; }
  void visit(std::optional<compare::Point> point);
  // Visits `opened` if it is one of the two, and else closes the pair.
  void follow(const scan::Input& opened);

 Q_SIGNALS:
  void changed();
  void visit_changed();  // Also after every `changed`.
  void progressed(const t10pi::scan::Progress& progress);

 private:
  void take(std::shared_ptr<const compare::Comparison> comparison);

  std::array<scan::Input, 2> inputs_;
  std::shared_ptr<const compare::Comparison> result_;
  std::optional<compare::Point> visited_;
  Job job_;
};

}  // namespace t10pi::gui
