#include "details/hex_view.h"

#include <QApplication>
#include <QClipboard>
#include <QKeyEvent>
#include <QPainter>
#include <QScrollBar>
#include <algorithm>

#include "style/theme.h"

namespace t10pi::gui {
namespace {

QString hex(std::size_t value, int digits) { return QString("%1").arg(value, digits, 16, QChar('0')); }

}  // namespace

HexView::HexView() {
  setObjectName("bytes");
  setAccessibleName(tr("Bytes of the interval"));
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFont(fixed_font());
}

QSize HexView::minimumSizeHint() const { return {260, 5 * line_height() + 12}; }

void HexView::show_bytes(ShownBytes shown) {
  if (shown.bytes == shown_.bytes) return;
  shown_ = std::move(shown);
  lay_out();
}

int HexView::footer_height() const {
  return shown_.fields.empty() ? 0 : 2 * lines_for(shown_.trailer().size()) * line_height() + 8;
}

// A tuple that more metadata follows is also shown in its place.
std::size_t HexView::scrolling_length() const {
  return shown_.trailer().end == shown_.bytes->size() ? shown_.trailer().begin : shown_.bytes->size();
}

void HexView::lay_out() {
  viewport()->update();
  if (!shown_.bytes) {
    verticalScrollBar()->setRange(0, 0);
    return;
  }
  const std::size_t length = scrolling_length();
  offset_digits_ = static_cast<int>(hex(length, 4).size());
  const int room = width() - verticalScrollBar()->sizeHint().width();
  per_line_ = byte_cell(15, 0).right() <= room ? 16 : 8;
  shows_letters_ =
      byte_cell(per_line_, 0).left() + cell(0, static_cast<double>(per_line_), 0).width() <= room;

  const int page = std::max(1, (viewport()->height() - footer_height() - 4) / line_height());
  verticalScrollBar()->setRange(0, std::max(0, lines_for(length) - page));
  verticalScrollBar()->setPageStep(page);
  const std::size_t first_marked = shown_.marked.empty() ? 0 : shown_.marked.front();
  verticalScrollBar()->setValue(static_cast<int>(first_marked / per_line_) - page / 2);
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
  const bool suspect = std::ranges::binary_search(shown_.marked, offset);
  if (suspect) painter.fillRect(box, colours().error);
  painter.setPen(suspect ? colours().base : colours().text);
  painter.drawText(box, Qt::AlignCenter | Qt::TextDontClip, label);
}

void HexView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(viewport());
  painter.setFont(font());
  if (!shown_.bytes) return;
  painter.fillRect(viewport()->rect(), colours().stripe);
  painter.fillRect(QRect(0, 0, width(), 1), colours().line);
  const std::size_t length = scrolling_length();
  std::size_t line = static_cast<std::size_t>(verticalScrollBar()->value()) * per_line_;
  for (int row = 0; row < verticalScrollBar()->pageStep() && line < length; ++row, line += per_line_) {
    const int top = 4 + row * line_height();
    paint_offset(painter, line, top);
    for (std::size_t at = 0; at < per_line_ && line + at < length; ++at) {
      const std::uint8_t byte = (*shown_.bytes)[line + at];
      if (line + at >= shown_.data_length) painter.fillRect(byte_cell(at, top), colours().selection);
      paint_byte(painter, byte_cell(at, top), line + at, hex(byte, 2));
      if (!shows_letters_) continue;
      const QRectF letter =
          cell(static_cast<double>(at), 1, top).translated(byte_cell(per_line_, 0).left() - 12, 0);
      paint_byte(painter, letter, line + at, QChar(byte >= ' ' && byte <= '~' ? byte : '.'));
    }
  }
  if (shown_.fields.empty()) return;
  int top = 4 + std::min(lines_for(length), verticalScrollBar()->pageStep()) * line_height() + 6;
  painter.fillRect(QRect(0, top - 4, width(), 1), colours().line);
  const Range trailer = shown_.trailer();
  for (std::uint64_t begin = trailer.begin; begin < trailer.end; begin += per_line_, top += 2 * line_height())
    paint_trailer_line(painter, {begin, std::min<std::uint64_t>(begin + per_line_, trailer.end)}, top);
}

void HexView::paint_trailer_line(QPainter& painter, Range line, int top) const {
  paint_offset(painter, line.begin, top);
  for (const ShownBytes::Field& field : shown_.fields) {
    const std::size_t begin = std::max(field.bytes.begin, line.begin);
    const std::size_t end = std::min(field.bytes.end, line.end);
    if (begin >= end) continue;
    const QColor colour = field.severity ? colours().of(result_of(*field.severity)) : colours().muted;
    const QRectF box =
        byte_cell(begin - line.begin, top).united(byte_cell(end - 1 - line.begin, top)).adjusted(1, 0, -1, 0);
    painter.fillRect(box, colours().tint(colour, 0.18F));
    painter.fillRect(QRectF(box.left(), box.bottom() - 1, box.width(), 2), colour);
    painter.setPen(colour);
    const bool fits = fontMetrics().horizontalAdvance(field.label) <= box.width();
    painter.drawText(box.translated(0, line_height()), Qt::AlignCenter | Qt::TextDontClip,
                     fits ? field.label : field.label.left(3));
    for (std::size_t at = begin; at < end; ++at)
      paint_byte(painter, byte_cell(at - line.begin, top), at, hex((*shown_.bytes)[at], 2));
  }
}

void HexView::keyPressEvent(QKeyEvent* event) {
  if (!event->matches(QKeySequence::Copy) || !shown_.bytes) {
    QAbstractScrollArea::keyPressEvent(event);
    return;
  }
  const QByteArray bytes(reinterpret_cast<const char*>(shown_.bytes->data()), std::ssize(*shown_.bytes));
  QApplication::clipboard()->setText(bytes.toHex(' '));
}

}  // namespace t10pi::gui
