#include "window/format_dialog.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QRegularExpressionValidator>
#include <map>

#include "report/wording.h"
#include "state/session.h"
#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

constexpr auto from_capture = "As the file shows";

// The first entry sets nothing; the others stand for their values.
QComboBox* choice(const char* name, std::initializer_list<std::pair<const char*, int>> entries) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->addItem(from_capture);
  for (const auto& [label, value] : entries) box->addItem(label, value);
  return box;
}

QComboBox* number(const char* name, const QStringList& usual, int digits = 9) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->setEditable(true);
  box->setInsertPolicy(QComboBox::NoInsert);
  box->setCompleter(nullptr);
  box->addItems(usual);
  box->lineEdit()->setPlaceholderText(from_capture);
  box->setValidator(
      new QRegularExpressionValidator(QRegularExpression(QString("[0-9]{0,%1}").arg(digits)), box));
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

template <typename Value>
void show_number(QComboBox& box, std::optional<Value> value) {
  box.setEditText(value ? QString::number(*value) : QString());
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
  return lines.isEmpty() ? "Not in the file" : lines.join('\n');
}

}  // namespace

FormatDialog::FormatDialog(Session& session, QWidget* parent)
    : QDialog(parent),
      session_(session),
      options_(session.source().options),
      unit_(new QComboBox),
      now_(plain_label({}, true)),
      type_(choice("type", {{"Type 1", 1}, {"Type 2", 2}, {"Type 3", 3}})),
      block_length_(number("block_length", {"512", "4096"})),
      intervals_(number("intervals_per_block", {"1", "8"})),
      metadata_length_(number("metadata_length", {"8", "16", "64"}, 5)),
      guard_bits_(choice("guard_bits", {{"16 bits", 16}, {"32 bits", 32}, {"64 bits", 64}})),
      pi_first_(choice("pi_first", {{"Last", 0}, {"First", 1}})),
      owner_(choice("owner", {{"The device (ATO 0)", 0}, {"The host (ATO 1)", 1}})),
      tape_method_(choice("tape_method", {{"Reed-Solomon CRC", 0}, {"CRC32C", 1}})),
      problem_(plain_label()) {
  setWindowTitle(tr("Set Format"));
  setObjectName("format_dialog");
  setAttribute(Qt::WA_DeleteOnClose);
  unit_->setObjectName("format_unit");
  unit_->addItem(tr("All units"));
  std::map<qulonglong, QString> names;
  for (const Lane& lane : session.store().lanes) {
    if (!session.source().dump && !is_controller(lane.device))
      names.emplace(lane.device.lun.number(), capitalised(lane.name()));
  }
  for (const auto& [lun, label] : names) unit_->addItem(label, lun);
  if (const CommandRow* command = session.command()) {
    const qulonglong lun = session.store().lanes[command->lane].device.lun.number();
    unit_->setCurrentIndex(std::max(0, unit_->findData(lun)));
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
  form->addRow(plain_label(
      session.source().dump
          ? tr("What you set here wins over what the dump shows.")
          : tr("For a capture that began after the host had asked for the format.\nWhat you set here "
               "wins over what the capture shows.")));
  form->addRow(tr("&Unit"), unit_);
  form->addRow(tr("Read as"), now_);
  form->addRow(tr("Protection &type"), type_);
  form->addRow(tr("&Block length, without PI"), block_length_);
  form->addRow(tr("&Intervals per block"), intervals_);
  form->addRow(tr("Metadata &length, with PI"), metadata_length_);
  form->addRow(tr("&Guard"), guard_bits_);
  form->addRow(tr("&PI in the metadata"), pi_first_);
  // SCSI has no choice in these.
  const bool all_scsi = std::ranges::none_of(session.store().lanes, [](const Lane& lane) {
    return is_nvme(lane.device.transport) || lane.device.transport == transport::Protocol::file;
  });
  for (QComboBox* box : {metadata_length_, guard_bits_, pi_first_})
    form->setRowVisible(box, !all_scsi || !session.has_commands());
  form->addRow(tr("Application tag &owner"), owner_);
  form->addRow(tr("Tape &method"), tape_method_);
  form->addRow(problem_);
  form->addRow(buttons);

  connect(unit_, &QComboBox::currentIndexChanged, this, [this] { show_override(); });
  for (QComboBox* box :
       {type_, block_length_, intervals_, metadata_length_, guard_bits_, pi_first_, owner_, tape_method_}) {
    connect(box, &QComboBox::currentTextChanged, this, [this] { take_override(); });
  }
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(buttons, &QDialogButtonBox::accepted, this, [this] {
    std::erase_if(options_.by_lun, [](const auto& entry) { return entry.second == units::FormatOverride{}; });
    session_.open({session_.source().input, options_, session_.source().dump});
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
  show_choice(*guard_bits_, format.guard_bits);
  show_choice(*pi_first_, format.pi_first);
  show_number(*block_length_, format.block_length);
  show_number(*intervals_, format.intervals_per_block);
  show_number(*metadata_length_, format.metadata_length);
  showing_ = false;
  now_->setText(known_formats(session_.store(), unit_->currentData()));
}

void FormatDialog::take_override() {
  if (showing_) return;
  const std::optional<std::uint32_t> metadata = number_in(*metadata_length_);
  chosen_override() = {
      .type = choice_in<pi::ProtectionType>(*type_),
      .block_length = number_in(*block_length_),
      .intervals_per_block = number_in(*intervals_),
      .tape_method = choice_in<pi::TapeMethod>(*tape_method_),
      .ato = choice_in<bool>(*owner_),
      .metadata_length = metadata ? std::optional(static_cast<std::uint16_t>(*metadata)) : std::nullopt,
      .guard_bits = choice_in<std::uint8_t>(*guard_bits_),
      .pi_first = choice_in<bool>(*pi_first_)};
  std::optional<std::string> problem = options_.all_units.problem();
  for (const auto& [lun, format] : options_.by_lun) {
    if (!problem) problem = options_.for_lun(lun).problem();
  }
  if (metadata != chosen_override().metadata_length) problem = "the metadata is at most 65535 bytes long";
  problem_->setText(problem ? capitalised(*problem) + '.' : QString());
  accept_->setEnabled(!problem);
}

}  // namespace t10pi::gui
