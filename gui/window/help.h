#pragma once

#include <QList>

class QAction;
class QWidget;

namespace t10pi::gui {

// Lists the shortcuts of `actions`, and what the mouse and the arrow keys do.
void show_keys(QWidget& window, const QList<QAction*>& actions);
void show_about(QWidget& window);

}  // namespace t10pi::gui
