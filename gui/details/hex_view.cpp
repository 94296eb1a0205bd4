#include "details/hex_view.h"

#include <QApplication>
#include <QClipboard>
#include <QKeyEvent>
#include <QPainter>
#include <QScrollBar>
#include <algorithm>

#include "style/text.h"
#include "style/theme.h"

namespace t10pi::gui {
namespace {

struct TrailerField {
  events::Field field;
  std::size_t size;
  const char* label;
};

constexpr std::array<TrailerField, 3> tuple_fields{{{events::Field::guard, 2, "guard"},
                                                    {events::Field::app_tag, 2, "app"},
                                                    {events::Field::ref_tag, 4, "reference"}}};
constexpr std::array<TrailerField, 1> crc_fields{{{events::Field::block_crc, pi::tape_crc_size, "CRC"}}};

QString hex(std::size_t value, int digits) { return QString("%1").arg(value, digits, 16, QChar('0')); }

}  // namespace

HexView::HexView() {
  setObjectName("bytes");
  setAccessibleName(tr("Bytes of the interval"));
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFont(fixed_font());
}

QSize HexView::minimumSizeHint() const { return {260, 3 * line_height() + footer_height() + 4}; }

void HexView::show_interval(std::shared_ptr<const Readback> readback,
                            const scan::InspectedInterval* interval) {
  if (interval == interval_) return;
  readback_ = std::move(readback);
  interval_ = interval;
  lay_out();
}

std::optional<std::size_t> HexView::suspect_byte() const {
  for (const events::Finding& finding : interval_->findings) {
    if (finding.suspect_bit) return finding.suspect_bit->byte;
  }
  return std::nullopt;
}

void HexView::lay_out() {
  viewport()->update();
  if (interval_ == nullptr) {
    verticalScrollBar()->setRange(0, 0);
    return;
  }
  const std::size_t length = interval_->interval.data_length;
  offset_digits_ = static_cast<int>(hex(length, 4).size());
  const int room = width() - verticalScrollBar()->sizeHint().width();
  per_line_ = byte_cell(15, 0).right() <= room ? 16 : 8;
  shows_letters_ =
      byte_cell(per_line_, 0).left() + cell(0, static_cast<double>(per_line_), 0).width() <= room;

  const int page = std::max(1, (viewport()->height() - footer_height() - 4) / line_height());
  verticalScrollBar()->setRange(0,
                                std::max(0, static_cast<int>((length + per_line_ - 1) / per_line_) - page));
  verticalScrollBar()->setPageStep(page);
  verticalScrollBar()->setValue(static_cast<int>(suspect_byte().value_or(0) / per_line_) - page / 2);
}

void HexView::resizeEvent(QResizeEvent* /*event*/) { lay_out(); }

QRectF HexView::cell(double column, double letters, int top) const {
  const double letter = QFontMetricsF(font()).horizontalAdvance('0');
  return {12 + column * letter, static_cast<double>(top), letters * letter,
          static_cast<double>(line_height())};
}

QRectF HexView::byte_cell(std::size_t position, int top) const {
  const std::size_t groups = position / 8;
  return cell(offset_digits_ + 1.5 + 3 * static_cast<double>(position) + static_cast<double>(groups), 3, top);
}

void HexView::paint_offset(QPainter& painter, std::size_t offset, int top) const {
  painter.setPen(colours().muted);
  painter.drawText(cell(0, offset_digits_ + 1, top), Qt::AlignVCenter, hex(offset, offset_digits_));
}

void HexView::paint_byte(QPainter& painter, const QRectF& box, std::size_t offset,
                         const QString& label) const {
  const bool suspect = offset == suspect_byte();
  if (suspect) painter.fillRect(box, colours().error);
  painter.setPen(suspect ? colours().base : colours().text);
  painter.drawText(box, Qt::AlignCenter | Qt::TextDontClip, label);
}

void HexView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(viewport());
  painter.setFont(font());
  if (interval_ == nullptr) return;
  painter.fillRect(viewport()->rect(), colours().stripe);
  painter.fillRect(QRect(0, 0, width(), 1), colours().line);
  const std::size_t length = interval_->interval.data_length;
  std::size_t line = static_cast<std::size_t>(verticalScrollBar()->value()) * per_line_;
  for (int row = 0; row < verticalScrollBar()->pageStep() && line < length; ++row, line += per_line_) {
    const int top = 4 + row * line_height();
    paint_offset(painter, line, top);
    for (std::size_t at = 0; at < per_line_ && line + at < length; ++at) {
      const std::uint8_t byte = interval_->bytes[line + at];
      paint_byte(painter, byte_cell(at, top), line + at, hex(byte, 2));
      if (!shows_letters_) continue;
      const QRectF letter =
          cell(static_cast<double>(at), 1, top).translated(byte_cell(per_line_, 0).left() - 12, 0);
      paint_byte(painter, letter, line + at, QChar(byte >= ' ' && byte <= '~' ? byte : '.'));
    }
  }
  paint_trailer(painter);
}

void HexView::paint_trailer(QPainter& painter) const {
  const std::size_t length = interval_->interval.data_length;
  const auto lines = static_cast<int>((length + per_line_ - 1) / per_line_);
  const int top = 4 + std::min(lines, verticalScrollBar()->pageStep()) * line_height() + 6;
  painter.fillRect(QRect(0, top - 4, width(), 1), colours().line);
  paint_offset(painter, length, top);

  std::size_t at = 0;
  for (const TrailerField& field :
       interval_->interval.tape_method ? std::span<const TrailerField>(crc_fields) : tuple_fields) {
    const auto finding = std::ranges::find(interval_->findings, field.field, &events::Finding::field);
    const QColor colour =
        finding == interval_->findings.end() ? colours().muted : colours().of(result_of(finding->severity));
    const QRectF box = byte_cell(at, top).united(byte_cell(at + field.size - 1, top)).adjusted(1, 0, -1, 0);
    painter.fillRect(box, colours().tint(colour, 0.18F));
    painter.fillRect(QRectF(box.left(), box.bottom() - 1, box.width(), 2), colour);
    painter.setPen(colour);
    painter.drawText(box.translated(0, line_height()), Qt::AlignCenter | Qt::TextDontClip, field.label);
    for (const std::size_t end = at + field.size; at < end; ++at) {
      paint_byte(painter, byte_cell(at, top), length + at, hex(interval_->bytes[length + at], 2));
    }
  }
}

void HexView::keyPressEvent(QKeyEvent* event) {
  if (!event->matches(QKeySequence::Copy) || interval_ == nullptr) {
    QAbstractScrollArea::keyPressEvent(event);
    return;
  }
  const QByteArray bytes(reinterpret_cast<const char*>(interval_->bytes.data()),
                         std::ssize(interval_->bytes));
  QApplication::clipboard()->setText(bytes.toHex(' '));
}

}  // namespace t10pi::gui
