#pragma once

#include <QTextBrowser>

#include "scan/history.h"
#include "state/session.h"

namespace t10pi::gui {

// Every command that touched the selected block, each as a link. It is looked up only while it is in sight.
class HistoryView final : public QTextBrowser {
 public:
  explicit HistoryView(Session& session);

 private:
  void showEvent(QShowEvent* event) override;
  void changeEvent(QEvent* event) override;
  void look_up();
  void take(scan::HistoryResult result);
  void refresh();

  Session& session_;
  std::optional<std::pair<Index, pi::Lba>> block_;  // With its lane.
  scan::HistoryResult result_;
  Job job_;
};

}  // namespace t10pi::gui
