#include "window/file_form.h"

#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QStyle>
#include <algorithm>

#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {

FileForm::FileForm(const QString& title, const QString& purpose, QString folder, QWidget& parent)
    : QDialog(&parent), folder_(std::move(folder)), rows_(new QFormLayout) {
  setWindowTitle(title);
  setAttribute(Qt::WA_DeleteOnClose);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
  button_ = buttons->button(QDialogButtonBox::Open);
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(18, 16, 18, 14);
  layout->setSpacing(12);
  layout->addWidget(plain_label(purpose));
  layout->addLayout(rows_);
  layout->addWidget(buttons);
}

QLineEdit* FileForm::add_file(const char* name, const QString& label, const QString& placeholder) {
  QLineEdit* field = new_field(name, placeholder, [](const QString& file) {
    const QFileInfo about(file);
    return about.exists() && !about.isDir();
  });
  auto* button = new QPushButton(tr("Browse…"));
  button->setObjectName(field->objectName() + "_browse");
  button->setAutoDefault(false);
  connect(button, &QPushButton::clicked, this, [this, field] { browse(*field); });
  auto* both = new QHBoxLayout;
  both->addWidget(field);
  both->addWidget(button);
  auto* caption = new QLabel(label);
  caption->setBuddy(field);
  rows_->addRow(caption, both);
  return field;
}

QLineEdit* FileForm::add_number(const char* name, const QString& label, const QString& placeholder) {
  QLineEdit* field =
      new_field(name, placeholder, [](const QString& digits) { return parse_number(digits).has_value(); });
  rows_->addRow(label, field);
  return field;
}

QLineEdit* FileForm::new_field(const char* name, const QString& placeholder,
                               bool (*accepts)(const QString&)) {
  auto* field = fields_.emplace_back(new QLineEdit(this));
  if (fields_.size() == 1) field->setFocus();
  field->setObjectName(name);
  field->setPlaceholderText(placeholder);
  field->setMinimumWidth(26 * fontMetrics().height());
  connect(field, &QLineEdit::textChanged, this, [this, field, accepts](const QString& typed) {
    field->setProperty("invalid", !typed.isEmpty() && !accepts(typed));
    field->style()->polish(field);
    enable_button();
  });
  enable_button();
  return field;
}

void FileForm::browse(QLineEdit& field) {
  auto* dialog = new QFileDialog(this, windowTitle(), folder_);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setFileMode(QFileDialog::ExistingFile);
  connect(dialog, &QFileDialog::fileSelected, &field, [this, &field](const QString& file) {
    folder_ = QFileInfo(file).path();
    field.setText(file);
  });
  dialog->open();
}

void FileForm::enable_button() {
  button_->setEnabled(std::ranges::none_of(fields_, [](const QLineEdit* field) {
    return field->property("invalid").toBool() ||
           (field->text().isEmpty() && field->placeholderText().isEmpty());
  }));
}

}  // namespace t10pi::gui
