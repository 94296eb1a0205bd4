#pragma once

#include <QWidget>

class QComboBox;
class QLineEdit;
class QToolButton;

namespace t10pi::gui {

class Session;

// Edits the session's filter. It offers only the values that the capture has.
class FilterBar final : public QWidget {
 public:
  explicit FilterBar(Session& session);

 private:
  void offer_choices();
  void show_filter();
  void apply();

  Session& session_;
  QComboBox* unit_;
  QComboBox* result_;
  QComboBox* kind_;
  QComboBox* cause_;
  QLineEdit* lbas_;
  QToolButton* clear_;
};

}  // namespace t10pi::gui
