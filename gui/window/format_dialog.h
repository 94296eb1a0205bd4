#pragma once

#include <QDialog>

#include "engine/options.h"

class QComboBox;
class QLabel;
class QPushButton;

namespace t10pi::gui {

class Session;

// Says what format the units have, where the capture does not, and analyses it again.
class FormatDialog final : public QDialog {
 public:
  FormatDialog(Session& session, QWidget* parent);

 private:
  [[nodiscard]] units::FormatOverride& chosen_override();
  void show_override();
  void take_override();

  Session& session_;
  engine::Options options_;
  QComboBox* unit_;
  QLabel* now_;
  QComboBox* type_;
  QComboBox* block_length_;
  QComboBox* intervals_;
  QComboBox* metadata_length_;
  QComboBox* guard_bits_;
  QComboBox* pi_first_;
  QComboBox* owner_;
  QComboBox* tape_method_;
  QLabel* problem_;
  QPushButton* accept_ = nullptr;
  bool showing_ = false;
};

}  // namespace t10pi::gui
