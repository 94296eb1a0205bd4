#include "window/format_dialog.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpressionValidator>
#include <set>

#include "report/wording.h"
#include "state/session.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr auto from_capture = "As the capture shows";

// The first entry sets nothing; the others stand for the values from `first` on.
QComboBox* choice(const char* name, const QStringList& labels, int first) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->addItem(from_capture);
  for (const QString& label : labels) box->addItem(label, first++);
  return box;
}

QComboBox* number(const char* name, const QStringList& usual) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->setEditable(true);
  box->setInsertPolicy(QComboBox::NoInsert);
  box->setCompleter(nullptr);
  box->addItems(usual);
  box->lineEdit()->setPlaceholderText(from_capture);
  box->setValidator(new QRegularExpressionValidator(QRegularExpression("[0-9]{0,9}"), box));
  return box;
}

template <typename Value>
void show_choice(QComboBox& box, std::optional<Value> value) {
  box.setCurrentIndex(value ? box.findData(static_cast<int>(*value)) : 0);
}

template <typename Value>
std::optional<Value> choice_in(const QComboBox& box) {
  return box.currentIndex() == 0 ? std::nullopt
                                 : std::optional(static_cast<Value>(box.currentData().toInt()));
}

std::optional<std::uint32_t> number_in(const QComboBox& box) {
  return box.currentText().isEmpty() ? std::nullopt : std::optional(box.currentText().toUInt());
}

QString known_formats(const Store& store, const QVariant& lun) {
  constexpr qsizetype most = 4;
  QStringList lines;
  for (const events::Unit& unit : store.units) {
    if (lines.size() == most || (lun.isValid() && unit.lun.number() != lun.toULongLong())) continue;
    lines << text(report::unit_text(unit) + " (" + std::string(name(unit.source)) + ")");
  }
  return lines.isEmpty() ? "Not in the capture" : lines.join('\n');
}

}  // namespace

FormatDialog::FormatDialog(Session& session, QWidget* parent)
    : QDialog(parent),
      session_(session),
      options_(session.source().options),
      unit_(new QComboBox),
      now_(plain_label({}, true)),
      type_(choice("type", {"Type 1", "Type 2", "Type 3"}, 1)),
      block_length_(number("block_length", {"512", "4096"})),
      intervals_(number("intervals_per_block", {"1", "8"})),
      owner_(choice("owner", {"The device (ATO 0)", "The host (ATO 1)"}, 0)),
      tape_method_(choice("tape_method", {"Reed-Solomon CRC", "CRC32C"}, 0)),
      problem_(plain_label()) {
  setWindowTitle(tr("Set Format"));
  setObjectName("format_dialog");
  setAttribute(Qt::WA_DeleteOnClose);
  unit_->setObjectName("format_unit");
  unit_->addItem(tr("All units"));
  std::set<Lun> luns;
  for (const Lane& lane : session.store().lanes) luns.insert(lane.device.lun);
  for (const Lun& lun : luns) unit_->addItem("LUN " + text(lun.text()), qulonglong{lun.number()});
  if (const CommandRow* command = session.command()) {
    unit_->setCurrentIndex(
        unit_->findData(qulonglong{session.store().lanes[command->lane].device.lun.number()}));
  }
  problem_->setObjectName("problem");
  problem_->setStyleSheet("color: " + colours().error.name());

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  accept_ = buttons->button(QDialogButtonBox::Ok);
  accept_->setText(tr("Analyse Again"));
  auto* form = new QFormLayout(this);
  form->setContentsMargins(18, 16, 18, 14);
  form->setSpacing(9);
  form->setSizeConstraint(QLayout::SetFixedSize);
  form->addRow(
      plain_label(tr("For a capture that began after the host had asked for the format.\nWhat you set here "
                     "wins over what the capture shows.")));
  form->addRow(tr("&Unit"), unit_);
  form->addRow(tr("Read as"), now_);
  form->addRow(tr("Protection &type"), type_);
  form->addRow(tr("&Block length, without PI"), block_length_);
  form->addRow(tr("&Intervals per block"), intervals_);
  form->addRow(tr("Application tag &owner"), owner_);
  form->addRow(tr("Tape &method"), tape_method_);
  form->addRow(problem_);
  form->addRow(buttons);

  connect(unit_, &QComboBox::currentIndexChanged, this, [this] { show_override(); });
  for (QComboBox* box : {type_, block_length_, intervals_, owner_, tape_method_}) {
    connect(box, &QComboBox::currentTextChanged, this, [this] { take_override(); });
  }
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(buttons, &QDialogButtonBox::accepted, this, [this] {
    std::erase_if(options_.by_lun, [](const auto& entry) { return entry.second == units::FormatOverride{}; });
    session_.open({session_.source().input, options_});
    accept();
  });
  show_override();
}

units::FormatOverride& FormatDialog::chosen_override() {
  return unit_->currentIndex() == 0 ? options_.all_units
                                    : options_.by_lun[unit_->currentData().toULongLong()];
}

void FormatDialog::show_override() {
  const units::FormatOverride& format = chosen_override();
  showing_ = true;
  show_choice(*type_, format.type);
  show_choice(*owner_, format.ato);
  show_choice(*tape_method_, format.tape_method);
  block_length_->setEditText(format.block_length ? QString::number(*format.block_length) : QString());
  intervals_->setEditText(format.intervals_per_block ? QString::number(*format.intervals_per_block)
                                                     : QString());
  showing_ = false;
  now_->setText(known_formats(session_.store(), unit_->currentData()));
}

void FormatDialog::take_override() {
  if (showing_) return;
  chosen_override() = {.type = choice_in<pi::ProtectionType>(*type_),
                       .block_length = number_in(*block_length_),
                       .intervals_per_block = number_in(*intervals_),
                       .tape_method = choice_in<pi::TapeMethod>(*tape_method_),
                       .ato = choice_in<bool>(*owner_)};
  std::optional<std::string> problem = options_.all_units.problem();
  for (const auto& [lun, format] : options_.by_lun) {
    if (!problem) problem = options_.for_lun(lun).problem();
  }
  problem_->setText(problem ? capitalised(*problem) + '.' : QString());
  accept_->setEnabled(!problem);
}

}  // namespace t10pi::gui
