#include "style/theme.h"

#include <QApplication>
#include <QLabel>
#include <QPalette>
#include <QToolTip>

namespace t10pi::gui {
namespace {

constexpr Colours light{.window = {245, 246, 248},
                        .base = {255, 255, 255},
                        .stripe = {248, 249, 251},
                        .line = {217, 221, 227},
                        .text = {28, 33, 40},
                        .muted = {96, 106, 120},
                        .accent = {29, 100, 216},
                        .selection = {217, 231, 253},
                        .read = {58, 123, 218},
                        .write = {16, 150, 136},
                        .no_pi = {146, 156, 170},
                        .good = {26, 135, 72},
                        .unverified = {106, 114, 132},
                        .note = {134, 88, 214},
                        .warning = {199, 124, 0},
                        .error = {212, 40, 52}};

constexpr Colours dark{.window = {31, 35, 42},
                       .base = {21, 24, 29},
                       .stripe = {26, 30, 36},
                       .line = {54, 60, 70},
                       .text = {226, 230, 236},
                       .muted = {152, 162, 176},
                       .accent = {106, 165, 255},
                       .selection = {38, 62, 100},
                       .read = {92, 153, 240},
                       .write = {48, 186, 168},
                       .no_pi = {112, 122, 137},
                       .good = {70, 190, 115},
                       .unverified = {165, 173, 190},
                       .note = {175, 140, 245},
                       .warning = {236, 170, 50},
                       .error = {250, 98, 104}};

Theme applied = Theme::system;
const Colours* current = &light;

QPalette palette_of(const Colours& of) {
  QPalette palette(of.window.lighter(current == &dark ? 105 : 102), of.window);
  for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText,
                          QPalette::HighlightedText}) {
    palette.setColor(role, of.text);
    palette.setColor(QPalette::Disabled, role, of.tint(of.muted, 0.6F));
  }
  palette.setColor(QPalette::Base, of.base);
  palette.setColor(QPalette::AlternateBase, of.stripe);
  palette.setColor(QPalette::ToolTipBase, of.base);
  palette.setColor(QPalette::PlaceholderText, of.muted);
  palette.setColor(QPalette::Highlight, of.accent);
  palette.setColor(QPalette::HighlightedText, of.base);
  palette.setColor(QPalette::Link, of.accent);
  return palette;
}

QString style_sheet_of(const Colours& of) {
  QString sheet = R"(
    QLabel[muted="true"] { color: @muted }
    QLineEdit[invalid="true"] { border: 1px solid @error; border-radius: 2px; padding: 2px; color: @error }
    QToolTip { background: @base; color: @text; border: 1px solid @line; padding: 4px }
    QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0 }
    QMenuBar { border: 0; background: @window }
    QToolBar { border: 0; border-bottom: 1px solid @line; background: @window; padding: 1px 6px; spacing: 1px }
    QToolBar::separator { background: @line; width: 1px; margin: 6px }
    QToolButton { border: 1px solid transparent; border-radius: 4px; padding: 3px }
    QToolButton::menu-indicator { width: 0 }
    QToolButton:hover { background: @line }
    QToolButton:checked, QToolButton:pressed { background: @selection }
    QToolButton:disabled { background: transparent }
    QToolButton:focus { border-color: @accent }
    QToolButton[chip="true"] { border-color: @line; border-radius: 10px; padding: 1px 0 1px 5px }
    QToolButton[chip="true"]:focus { border-color: @accent }
    QStatusBar { border-top: 1px solid @line; color: @muted }
    QStatusBar::item { border: 0 }
    QSplitter::handle { background: @line }
    QTabBar { outline: 0 }
    QTabBar::tab { color: @muted; padding: 6px 12px 5px; border: 0; border-bottom: 2px solid transparent }
    QTabBar::tab:selected { color: @text; border-bottom-color: @accent }
    QTabBar::tab:hover { color: @text }
    QTabBar::tab:selected:focus { background: @selection }
    QHeaderView { background: @base }
    QHeaderView::section { background: @base; color: @muted; padding: 4px 6px; border: 0;
                           border-top: 1px solid @line; border-bottom: 1px solid @line }
    QTableView { selection-background-color: @selection; selection-color: @text; outline: 0 }
    QTableView::item { padding: 0 3px; border: 0 }
    QTableView::item:selected { background: @selection; color: @text }
    QScrollBar { background: @base }
    QScrollBar:vertical { width: 11px }
    QScrollBar:horizontal { height: 11px }
    QScrollBar::handle { background: @grip; border-radius: 3px; margin: 2px }
    QScrollBar::handle:vertical { min-height: 28px }
    QScrollBar::handle:horizontal { min-width: 28px }
    QScrollBar::handle:hover { background: @muted }
    QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0 }
    QScrollBar::add-page, QScrollBar::sub-page { background: none }
    QProgressBar { border: 0; border-radius: 3px; background: @line; max-height: 6px }
    QProgressBar::chunk { border-radius: 3px; background: @accent })";
  for (const auto& [key, colour] : {std::pair{"@window", of.window},
                                    {"@base", of.base},
                                    {"@line", of.line},
                                    {"@text", of.text},
                                    {"@muted", of.muted},
                                    {"@accent", of.accent},
                                    {"@selection", of.selection},
                                    {"@grip", of.tint(of.muted, 0.4F)},
                                    {"@error", of.error}}) {
    sheet.replace(key, colour.name());
  }
  return sheet;
}

}  // namespace

QString name(Theme theme) {
  if (theme == Theme::system) return "system";
  return theme == Theme::light ? "light" : "dark";
}

std::optional<Theme> theme_named(const QString& wanted) {
  for (const Theme theme : {Theme::system, Theme::light, Theme::dark}) {
    if (name(theme) == wanted) return theme;
  }
  return std::nullopt;
}

QColor Colours::of(events::Result result) const {
  switch (result) {
    case events::Result::no_pi: return no_pi;
    case events::Result::good: return good;
    case events::Result::unverified: return unverified;
    case events::Result::note: return note;
    case events::Result::warning: return warning;
    case events::Result::error: break;
  }
  return error;
}

QColor Colours::of(events::Result result, Band band) const {
  if (result != events::Result::good) return of(result);
  return band == Band::read ? read : write;
}

QColor Colours::tint(const QColor& colour, float strength) const {
  const auto mix = [&](float ground, float ink) { return ground + (ink - ground) * strength; };
  return QColor::fromRgbF(mix(base.redF(), colour.redF()), mix(base.greenF(), colour.greenF()),
                          mix(base.blueF(), colour.blueF()));
}

void apply_theme(Theme theme) {
  // Asked once, before the first palette replaces the desktop's.
  static const bool desktop_is_dark = [] {
    const bool is_dark = QApplication::palette().color(QPalette::Window).lightness() < 128;
    QApplication::setStyle("Fusion");
    return is_dark;
  }();
  applied = theme;
  current = theme == Theme::dark || (theme == Theme::system && desktop_is_dark) ? &dark : &light;
  QApplication::setPalette(palette_of(*current));
  QToolTip::setPalette(QApplication::palette());
  qApp->setStyleSheet(style_sheet_of(*current));
}

Theme applied_theme() { return applied; }

const Colours& colours() { return *current; }

QFont scaled(QFont font, double factor, bool bold) {
  if (font.pointSizeF() > 0) {
    font.setPointSizeF(font.pointSizeF() * factor);
  } else {
    font.setPixelSize(qRound(font.pixelSize() * factor));
  }
  font.setBold(bold);
  return font;
}

QFont fixed_font() {
  QFont font = QApplication::font();
  font.setFamilies({"monospace"});
  font.setStyleHint(QFont::Monospace);
  return font;
}

QLabel* plain_label(const QString& text, bool muted) {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  label->setProperty("muted", muted);
  return label;
}

}  // namespace t10pi::gui
