// Times the real window over a million commands, or over the capture that is named.
#include <fmt/core.h>
#include <sys/resource.h>

#include <QApplication>
#include <QFileInfo>
#include <QTableView>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>

#include "charts/chart_pane.h"
#include "panels/table_pane.h"

#include "state/settings.h"
#include "style/theme.h"
#include "window/main_window.h"
#include "workload.h"

namespace t10pi::gui {
namespace {

// In milliseconds.
struct Cost {
  double wall = 0;
  double cpu = 0;
};

// Of `act`, and of the painting that follows from it.
Cost cost_of(const std::function<void()>& act) {
  const auto wall = std::chrono::steady_clock::now();
  const std::clock_t cpu = std::clock();
  act();
  QApplication::processEvents();
  return {std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - wall).count(),
          1000.0 * static_cast<double>(std::clock() - cpu) / CLOCKS_PER_SEC};
}

Cost median(int rounds, const std::function<Cost(int)>& measure) {
  std::vector<double> walls;
  std::vector<double> cpus;
  for (int round = 0; round < rounds; ++round) {
    const Cost cost = measure(round);
    walls.push_back(cost.wall);
    cpus.push_back(cost.cpu);
  }
  std::ranges::sort(walls);
  std::ranges::sort(cpus);
  return {walls[walls.size() / 2], cpus[cpus.size() / 2]};
}

Cost worse(Cost one, Cost other) { return {std::max(one.wall, other.wall), std::max(one.cpu, other.cpu)}; }

void print(std::string_view what, Cost cost, double budget) {
  fmt::print("  {:<38}{:8.1f} ms{:8.1f} ms CPU{:7.2f} of {} ms\n", what, cost.wall, cost.cpu,
             cost.wall / budget, budget);
}

Cost slowest_repaint(Session& session) {
  Cost slowest;
  for (Span view = session.whole().padded(-0.01); view.width() > 2 * view.least_width();
       view = view.zoomed(view.middle(), 2)) {
    slowest = worse(slowest, median(7, [&](int round) {
                      return cost_of([&] { session.set_view(view.shifted(round * view.width() / 1000)); });
                    }));
  }
  session.set_view(session.whole());
  return slowest;
}

Cost slowest_filter(Session& session) {
  Cost slowest;
  for (const Filter& filter :
       {Filter{.lane = 0}, Filter{.kind = Kind::of(events::Field::guard)},
        Filter{.result = events::Result::good}, Filter{.cause = causes::Cause::bit_flip},
        Filter{.lbas = LbaRange{0, 1U << 30U}}}) {
    slowest = worse(slowest, median(3, [&](int /*round*/) {
                      const Cost set = cost_of([&] { session.set_filter(filter); });
                      return worse(set, cost_of([&] { session.set_filter({}); }));
                    }));
  }
  return slowest;
}

Cost slowest_sort(QTableView& table) {
  Cost slowest;
  for (int column = 0; column < table.model()->columnCount(); ++column) {
    slowest = worse(slowest, median(3, [&](int round) {
                      return cost_of([&] {
                        table.sortByColumn(column, round % 2 == 0 ? Qt::DescendingOrder : Qt::AscendingOrder);
                      });
                    }));
  }
  return slowest;
}

// From selecting a command to its bytes on screen, for commands spread over the capture.
Cost slowest_readback(Session& session) {
  constexpr std::size_t tries = 40;
  const std::size_t count = session.store().commands.size();
  Cost slowest;
  for (std::size_t left = count; left != 0; left -= std::min(left, count / tries + 1)) {
    slowest = worse(slowest, cost_of([&] {
                      session.select_command(static_cast<Index>(left - 1));
                      while (session.reading_back())
                        QApplication::processEvents(QEventLoop::WaitForMoreEvents);
                    }));
    if (session.readback() == nullptr) throw std::runtime_error(session.readback_failure().toStdString());
  }
  return slowest;
}

template <typename Part>
Part& part_of(const QWidget& window) {
  for (QWidget* child : window.findChildren<QWidget*>()) {
    if (auto* part = dynamic_cast<Part*>(child)) return *part;
  }
  throw std::logic_error("the window lacks a pane");
}

void measure(MainWindow& window, Session& session) {
  QApplication::processEvents();
  part_of<ChartPane>(window).show_page(ChartPane::lba);
  print("LBA view, repaint at the worst zoom", slowest_repaint(session), 16);
  part_of<ChartPane>(window).show_page(ChartPane::timeline);
  print("timeline, repaint at the worst zoom", slowest_repaint(session), 16);
  part_of<TablePane>(window).show_page(TablePane::commands);
  print("sorting commands by the worst column", slowest_sort(*window.findChild<QTableView*>("commands")),
        300);
  part_of<TablePane>(window).show_page(TablePane::findings);
  print("sorting findings by the worst column", slowest_sort(*window.findChild<QTableView*>("findings")),
        300);
  print("the worst filter, on both tables", slowest_filter(session), 300);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const double mebibytes = static_cast<double>(usage.ru_maxrss) / 1024;
  fmt::print("  {:<38}{:8.0f} MiB{:21.2f} of 400 MiB\n", "peak memory so far", mebibytes, mebibytes / 400);
}

int run(const QStringList& files) {
  apply_theme(Theme::light);
  Settings settings;
  Session session;
  MainWindow window(session, settings);
  window.resize(1920, 1080);
  window.show();
  if (!files.isEmpty()) {
    const Cost cost = cost_of([&] {
      window.open(files);
      while (session.loading()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    });
    fmt::print("{} commands; {}\n", session.store().commands.size(),
               session.capture()->report.judgement.summary);
    if (session.store().commands.empty()) return 2;
    constexpr double budget_per_byte = 3000 / 1e9;
    print("from opening to the first paint", cost,
          std::round(budget_per_byte * static_cast<double>(QFileInfo(files.front()).size())));
    while (session.reading_back()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    print("a command's bytes, the slowest of 40", slowest_readback(session), 100);
    measure(window, session);
    return 0;
  }
  for (const auto& [title, workload] :
       {std::pair{"one unit, one bad", Workload{.first_bad = 500'000}},
        {"eight units, one in a hundred bad",
         Workload{.devices = 8, .queue_depth = 128, .first_bad = 1, .bad_every = 100}},
        {"one unit, all bad", Workload{.first_bad = 1, .bad_every = 1}}}) {
    fmt::print("A million commands: {}\n", title);
    session.show(std::make_shared<Capture>());
    session.show(capture_of(workload));
    measure(window, session);
  }
  return 0;
}

}  // namespace
}  // namespace t10pi::gui

int main(int argc, char** argv) try {
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
  const QApplication application(argc, argv);
  return t10pi::gui::run(QApplication::arguments().mid(1));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
