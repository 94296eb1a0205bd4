#include "pair/difference_view.h"

#include <QEvent>
#include <QGridLayout>
#include <QLabel>
#include <QScrollBar>

#include "compare/writers.h"
#include "details/hex_view.h"
#include "details/html.h"
#include "style/text.h"

namespace t10pi::gui {
namespace {

QString heading_at(compare::Point point, const compare::Difference& difference) {
  const bool first = point == compare::Point::first;
  QStringList parts{"<b>" + capitalised(name(point)) + " capture</b>",
                    html::command_link(first ? difference.first_command : difference.second_command) +
                        QString(", frame %1").arg(first ? difference.first_frame : difference.second_frame)};
  if (difference.good_in) {
    parts << (difference.good_in == point ? html::coloured(colours().good, "good here")
                                          : html::coloured(colours().error, "<b>wrong here</b>"));
  }
  return dotted(parts);
}

ShownBytes bytes_at(compare::Point point, const std::shared_ptr<const compare::Difference>& difference) {
  ShownBytes shown{
      .bytes = {difference, point == compare::Point::first ? &difference->first : &difference->second},
      .data_length =
          difference->kind == compare::Kind::data ? difference->data_length : difference->first.size(),
      .marked = difference->offsets};
  if (const Range tuple = difference->tuple; !tuple.empty() && tuple.end <= shown.bytes->size())
    shown.fields.push_back({tuple, text(difference->part_at(static_cast<std::uint32_t>(tuple.begin)))});
  return shown;
}

}  // namespace

DifferenceView::DifferenceView(const std::function<void(compare::Point)>& visit) : words_(plain_label()) {
  words_->setObjectName("difference");
  words_->setWordWrap(true);
  words_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  words_->setContentsMargins(12, 8, 12, 0);
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(words_, 0, 0, 1, 2);
  for (const compare::Point point : {compare::Point::first, compare::Point::second}) {
    const int column = static_cast<int>(point);
    QLabel* heading = headings_[static_cast<std::size_t>(point)] = new QLabel;
    heading->setObjectName(text(name(point)) + "_heading");
    heading->setTextFormat(Qt::RichText);
    heading->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    heading->setContentsMargins(12, 0, 12, 0);
    connect(heading, &QLabel::linkActivated, this, [visit, point] { visit(point); });
    HexView* view = bytes_[static_cast<std::size_t>(point)] = new HexView;
    view->setObjectName(text(name(point)) + "_bytes");
    view->setAccessibleName(tr("Bytes in the %1 capture").arg(text(name(point))));
    layout->addWidget(heading, 1, column);
    layout->addWidget(view, 2, column);
    layout->setColumnStretch(column, 1);
  }
  layout->setRowStretch(2, 1);
  for (const auto& [from, to] : {std::pair{bytes_[0], bytes_[1]}, {bytes_[1], bytes_[0]}})
    connect(from->verticalScrollBar(), &QScrollBar::valueChanged, to->verticalScrollBar(),
            &QScrollBar::setValue);
}

void DifferenceView::show_difference(std::shared_ptr<const compare::Difference> difference) {
  difference_ = std::move(difference);
  refresh();
}

void DifferenceView::refresh() {
  words_->setText(difference_ ? text(compare::subject(*difference_) + ": " + compare::describe(*difference_))
                              : QString());
  for (const compare::Point point : {compare::Point::first, compare::Point::second}) {
    const auto side = static_cast<std::size_t>(point);
    headings_[side]->setText(difference_ ? heading_at(point, *difference_) : QString());
    bytes_[side]->show_bytes(difference_ ? bytes_at(point, difference_) : ShownBytes());
  }
}

void DifferenceView::changeEvent(QEvent* event) {
  if (event->type() == QEvent::StyleChange && difference_) refresh();
}

}  // namespace t10pi::gui
