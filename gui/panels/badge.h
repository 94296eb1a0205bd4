#pragma once

#include <QWidget>

#include "events/command.h"

namespace t10pi::gui {

// A verdict in a word, with the colour and symbol of a result.
class Badge final : public QWidget {
 public:
  explicit Badge(const char* name);

  void show_verdict(const QString& word, events::Result result);

 private:
  void paintEvent(QPaintEvent* event) override;

  events::Result result_ = events::Result::no_pi;
};

}  // namespace t10pi::gui
