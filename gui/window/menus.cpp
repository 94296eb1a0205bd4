#include "window/menus.h"

#include <QActionGroup>
#include <QMainWindow>
#include <QMenuBar>
#include <QStatusBar>
#include <QToolBar>
#include <QToolButton>

#include "style/symbols.h"
#include "style/text.h"
#include "style/theme.h"
#include "window/format_dialog.h"
#include "window/help.h"
#include "window/notice_page.h"
#include "window/opening.h"
#include "window/results_page.h"

namespace t10pi::gui {
namespace {

// Such as "N F8": each word is a shortcut.
QList<QKeySequence> keys(const QString& words) {
  QList<QKeySequence> sequences;
  for (const QString& word : words.split(' ')) sequences << QKeySequence(word);
  return sequences;
}

}  // namespace

Menus::Menus(Session& session, Settings& settings, QMainWindow& window, NoticePage& notice,
             ResultsPage& results)
    : session_(session),
      settings_(settings),
      window_(window),
      notice_(notice),
      results_(results),
      exporter_(session, window) {
  QMenuBar& bar = *window.menuBar();
  build_file_menu(*bar.addMenu(tr("&File")));
  build_view_menu(*bar.addMenu(tr("&View")));
  build_go_menu(*bar.addMenu(tr("&Go")));
  QMenu& help = *bar.addMenu(tr("&Help"));
  add(help, {"keys", tr("&Keys and Mouse"), keys("F1 ?"), Needs::nothing,
             [this] { show_keys(window_, window_.findChildren<QAction*>(Qt::FindDirectChildrenOnly)); }});
  add(help, {"about", tr("&About t10pi"), {}, Needs::nothing, [this] { show_about(window_); }});
  build_tool_bar();

  for (QWidget* pane : std::initializer_list<QWidget*>{results.charts, results.tables}) {
    pane->setContextMenuPolicy(Qt::ActionsContextMenu);
    for (const char* name : {"zoom_to_selection", "copy_filter", "wireshark", "extract", "extract_redacted"})
      pane->addAction(window.findChild<QAction*>(name));
  }
  for (const auto change : {&Session::capture_changed, &Session::selection_changed})
    connect(&session, change, this, [this] { enable_actions(); });
  connect(&session.pair(), &Pair::visit_changed, this, [this] { enable_actions(); });
  enable_actions();
}

QAction* Menus::add(QMenu& menu, const Entry& entry) {
  auto* action = new QAction(entry.text, &window_);
  action->setObjectName(entry.name);
  action->setShortcuts(entry.keys);
  if (!entry.keys.isEmpty()) {
    action->setToolTip(
        QString("%1 (%2)").arg(action->toolTip(), entry.keys.front().toString(QKeySequence::NativeText)));
  }
  connect(action, &QAction::triggered, this, entry.act);
  menu.addAction(action);
  actions_.emplace_back(action, entry.needs);
  return action;
}

bool Menus::has(Needs needs) const {
  // The capture behind a pair's differences is out of sight, and so out of reach.
  if (const Pair& pair = session_.pair(); pair.in_front())
    return needs == Needs::nothing || (needs == Needs::report_or_comparison && pair.result() != nullptr);
  const bool dump = session_.source().dump.has_value();
  switch (needs) {
    case Needs::nothing: return true;
    case Needs::file: return !session_.loading() && session_.can_read_again();
    case Needs::report:
    case Needs::report_or_comparison: return session_.has_report();
    case Needs::format: return has(Needs::file) && (has(Needs::report) || dump);
    case Needs::traffic_in_file: return has(Needs::file) && has(Needs::report) && !dump;
    case Needs::commands: return session_.has_commands();
    case Needs::findings: return !session_.store().findings.empty();
    case Needs::selection: return session_.command() != nullptr;
    case Needs::frames: return has(Needs::selection) && !dump;
    case Needs::block: return session_.block().has_value();
    case Needs::frames_in_file: break;
  }
  return has(Needs::frames) && has(Needs::file);
}

void Menus::enable_actions() {
  for (const auto& [action, needs] : actions_) action->setEnabled(has(needs));
}

void Menus::build_file_menu(QMenu& menu) {
  add(menu, {"open", tr("&Open…"), keys("Ctrl+O"), Needs::nothing,
             [this] { browse_captures(session_, settings_, window_); }});
  QMenu* recent = menu.addMenu(tr("Open &Recent"));
  recent->setObjectName("recent");
  connect(recent, &QMenu::aboutToShow, this, [this, recent] { list_recent(*recent); });
  add(menu, {"open_dump", tr("Open &Block Dump…"), keys("Ctrl+B"), Needs::nothing,
             [this] { ask_for_dump(session_, settings_, window_); }});
  add(menu, {"compare", tr("Co&mpare Two Captures…"), keys("Ctrl+D"), Needs::nothing,
             [this] { ask_for_pair(session_, settings_, window_); }});
  add(menu, {"reload", tr("Re&load"), keys("F5"), Needs::file, [this] { session_.open(session_.source()); }});
  add(menu, {"format", tr("Set &Format…"), keys("Ctrl+T"), Needs::format,
             [this] { (new FormatDialog(session_, &window_))->open(); }});
  QAction* compare_data =
      add(menu, {"compare_data", tr("Compare &Data Without PI"), {}, Needs::nothing, [this] {
                   session_.set_compare_data(!session_.compares_data());
                 }});
  compare_data->setCheckable(true);
  compare_data->setChecked(session_.compares_data());
  add(menu, {"cancel", tr("Ca&ncel Loading or Export"), keys("Esc"), Needs::nothing, [this] {
               session_.stop_loading();
               session_.pair().stop();
               exporter_.cancel();
             }});
  menu.addSeparator();
  build_export_menu(*menu.addMenu(tr("&Export")));
  add(menu, {"copy_filter", tr("&Copy Wireshark Filter"), keys("Ctrl+Shift+C"), Needs::frames,
             [this] { exporter_.copy_filter(); }});
  add(menu, {"wireshark", tr("Open in &Wireshark"), keys("Ctrl+Shift+W"), Needs::frames_in_file,
             [this] { exporter_.open_wireshark(); }});
  menu.addSeparator();
  add(menu, {"quit", tr("&Quit"), keys("Ctrl+Q"), Needs::nothing, [this] { window_.close(); }});
}

void Menus::build_export_menu(QMenu& menu) {
  menu.setObjectName("export_menu");
  const auto as = [this](report::Format format) {
    return [this, format] { exporter_.export_report(format); };
  };
  add(menu, {"export_text", tr("Report as &Text…"), keys("Ctrl+S"), Needs::report_or_comparison,
             as(report::Format::text)});
  add(menu,
      {"export_json", tr("Report as &JSON…"), {}, Needs::report_or_comparison, as(report::Format::json)});
  add(menu, {"export_csv", tr("Report as &CSV…"), {}, Needs::report, as(report::Format::csv)});
  add(menu, {"export_junit", tr("Report as J&Unit XML…"), {}, Needs::report, as(report::Format::junit)});
  menu.addSeparator();
  add(menu, {"extract", tr("&Extract the Command…"), keys("Ctrl+E"), Needs::frames_in_file,
             [this] { exporter_.extract_command(); }});
  add(menu, {"extract_redacted", tr("Extract the Command, &Redacted…"), keys("Ctrl+Shift+E"),
             Needs::frames_in_file, [this] { exporter_.extract_redacted(); }});
  add(menu, {"redact", tr("The &Whole Capture, Redacted…"), {}, Needs::traffic_in_file, [this] {
               exporter_.redact_capture();
             }});
  add(menu, {"export_png", tr("Chart as &PNG…"), keys("Ctrl+P"), Needs::commands,
             [this] { exporter_.export_picture(results_.charts->picture()); }});
}

void Menus::list_recent(QMenu& menu) {
  menu.clear();
  const QList<QStringList> captures = settings_.recent();
  for (const QStringList& files : captures) {
    menu.addAction(as_menu_text(source_name(recent_source(files))), this,
                   [this, files] { session_.open(recent_source(files)); });
  }
  menu.addSeparator();
  menu.addAction(tr("&Clear This List"), this,
                 [this] {
                   settings_.clear_recent();
                   if (!has(Needs::commands)) notice_.refresh();
                 })
      ->setEnabled(!captures.isEmpty());
}

void Menus::build_view_menu(QMenu& menu) {
  const auto pan = [this](double share) {
    return [this, share] { session_.set_view(session_.view().shifted(share * session_.view().width())); };
  };
  add(menu, {"zoom_in", tr("Zoom &In"), keys("W + = Ctrl++"), Needs::commands, [this] { session_.zoom(2); }});
  add(menu,
      {"zoom_out", tr("Zoom &Out"), keys("S - Ctrl+-"), Needs::commands, [this] { session_.zoom(0.5); }});
  add(menu, {"zoom_to_selection", tr("Zoom to &Selection"), keys("Z"), Needs::selection,
             [this] { session_.zoom_to_selection(); }});
  add(menu, {"zoom_to_fit", tr("Show the &Whole Capture"), keys("0 Ctrl+0"), Needs::commands,
             [this] { session_.set_view(session_.whole()); }});
  add(menu, {"pan_left", tr("Pan &Left"), keys("A"), Needs::commands, pan(-0.2)});
  add(menu, {"pan_right", tr("Pan &Right"), keys("D"), Needs::commands, pan(0.2)});
  session_.set_folding(settings_.value("view/fold_idle_time", true).toBool());
  QAction* fold = add(menu, {"fold", tr("&Fold Idle Time"), keys("I"), Needs::commands, [this] {
                               session_.set_folding(!session_.folds_idle_time());
                               settings_.set("view/fold_idle_time", session_.folds_idle_time());
                             }});
  fold->setCheckable(true);
  fold->setChecked(session_.folds_idle_time());

  menu.addSeparator();
  QMenu& themes = *menu.addMenu(tr("&Theme"));
  auto* group = new QActionGroup(this);
  for (const auto& [choice, label] :
       {std::pair{Theme::system, "As the &Desktop"}, {Theme::light, "&Light"}, {Theme::dark, "Dar&k"}}) {
    QAction* action = add(themes, {"", label, {}, Needs::nothing, [this, theme = choice] {
                                     apply_theme(theme);
                                     settings_.set("view/theme", name(theme));
                                   }});
    action->setObjectName("theme_" + name(choice));
    action->setCheckable(true);
    action->setChecked(choice == applied_theme());
    group->addAction(action);
  }
  add(menu,
      {"reset_layout", tr("Reset the &Panes"), {}, Needs::commands, [this] { results_.reset_layout(); }});
}

void Menus::build_go_menu(QMenu& menu) {
  const auto step = [this](bool forward, bool leave_command) {
    return [=, this] {
      if (!session_.step_finding(forward, leave_command))
        window_.statusBar()->showMessage(tr("No finding matches the filter."), 4000);
    };
  };
  add(menu, {"next", tr("&Next Finding"), keys("N F3"), Needs::findings, step(true, false)});
  add(menu, {"previous", tr("&Previous Finding"), keys("P Shift+F3"), Needs::findings, step(false, false)});
  add(menu, {"next_command", tr("Ne&xt Command with Findings"), keys("Shift+N"), Needs::findings,
             step(true, true)});
  add(menu, {"previous_command", tr("Pre&vious Command with Findings"), keys("Shift+P"), Needs::findings,
             step(false, true)});
  menu.addSeparator();
  add(menu, {"show_timeline", tr("&Timeline"), keys("1"), Needs::commands,
             [this] { results_.charts->show_page(ChartPane::timeline); }});
  add(menu, {"show_lba", tr("&LBA over Time"), keys("2"), Needs::commands,
             [this] { results_.charts->show_page(ChartPane::lba); }});
  add(menu, {"show_findings", tr("&Findings"), keys("3"), Needs::commands,
             [this] { results_.tables->show_page(TablePane::findings); }});
  add(menu, {"show_commands", tr("&Commands"), keys("4"), Needs::commands,
             [this] { results_.tables->show_page(TablePane::commands); }});
  add(menu, {"show_warnings", tr("Capture &Warnings"), keys("5"), Needs::commands,
             [this] { results_.tables->show_page(TablePane::warnings); }});
  add(menu, {"show_intervals", tr("&Intervals"), keys("6"), Needs::selection,
             [this] { results_.details->focus_intervals(); }});
  add(menu, {"show_history", tr("&History of the Block"), keys("H"), Needs::block,
             [this] { results_.details->toggle_history(); }});
  add(menu, {"edit_filter", tr("Filte&r"), keys("Ctrl+F /"), Needs::commands,
             [this] { results_.tables->edit_filter(); }});
}

void Menus::build_tool_bar() {
  QToolBar* bar = window_.addToolBar(tr("Tools"));
  bar->setMovable(false);
  bar->setIconSize({16, 16});
  const auto button_of = [bar](QAction* action) {
    return static_cast<QToolButton*>(bar->widgetForAction(action));
  };
  const auto place = [&](QAction* action, Tool tool, const QString& label) {
    action->setIcon(tool_icon(tool));
    action->setIconVisibleInMenu(false);
    action->setIconText(label);
    bar->addAction(action);
    if (!label.isEmpty()) button_of(action)->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  };
  const auto named = [this](const char* name) { return window_.findChild<QAction*>(name); };
  QAction* exports = window_.findChild<QMenu*>("export_menu")->menuAction();
  actions_.emplace_back(exports, Needs::report_or_comparison);

  place(named("open"), Tool::open, tr("Open"));
  place(exports, Tool::save, tr("Export"));
  button_of(exports)->setPopupMode(QToolButton::InstantPopup);
  place(named("format"), Tool::format, tr("Set format"));
  bar->addSeparator();
  place(named("previous"), Tool::previous, tr("Previous"));
  place(named("next"), Tool::next, tr("Next finding"));
  bar->addSeparator();
  place(named("zoom_in"), Tool::zoom_in, {});
  place(named("zoom_out"), Tool::zoom_out, {});
  place(named("zoom_to_selection"), Tool::focus, {});
  place(named("zoom_to_fit"), Tool::fit, {});
  place(named("fold"), Tool::fold, tr("Fold idle time"));
  bar->addSeparator();
  place(named("wireshark"), Tool::launch, tr("Wireshark"));
}

}  // namespace t10pi::gui
