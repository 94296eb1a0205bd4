#pragma once

#include <QDialog>
#include <vector>

class QFormLayout;
class QLineEdit;
class QPushButton;

namespace t10pi::gui {

// A dialog that asks for several files and values. It can be accepted while every field is acceptable.
class FileForm final : public QDialog {
 public:
  // `folder` is where browsing starts.
  FileForm(const QString& title, const QString& purpose, QString folder, QWidget& parent);

  // A field with a placeholder may stay empty.
  QLineEdit* add_file(const char* name, const QString& label, const QString& placeholder = {});
  QLineEdit* add_number(const char* name, const QString& label, const QString& placeholder);

 private:
  QLineEdit* new_field(const char* name, const QString& placeholder, bool (*accepts)(const QString&));
  void browse(QLineEdit& field);
  void enable_button();

  QString folder_;
  QFormLayout* rows_;
  QPushButton* button_ = nullptr;
  std::vector<QLineEdit*> fields_;
};

}  // namespace t10pi::gui
