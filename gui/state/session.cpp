#include "state/session.h"

#include <algorithm>
#include <utility>

#include "style/text.h"

namespace t10pi::gui {
namespace {

// The first of the worst findings in [begin, end) that the filter accepts.
Index worst_finding(const Store& store, const Filter& filter, Index begin, Index end) {
  Index best = no_index;
  for (Index index = begin; index < end; ++index) {
    const FindingRow& finding = store.findings[index];
    if (best != no_index && finding.severity <= store.findings[best].severity) continue;
    if (filter.accepts(store, finding)) best = index;
  }
  return best;
}

int interest(const CommandRow& command) {
  if (command.unverified != 0) return 3;
  if (command.intervals != 0) return 2;
  return command.band == Band::other ? 0 : 1;
}

}  // namespace

Session::Session() : capture_(std::make_shared<Capture>()) {
  loader_.on_progress = [this](const scan::Progress& progress) { Q_EMIT progressed(progress); };
  loader_.on_failure = [this](const QString& cause) {
    replace(std::make_shared<Capture>(), tr("The analysis failed: %1").arg(cause));
  };
  reader_.on_failure = [this](const QString& cause) { take_readback(nullptr, cause); };
}

void Session::open(const Source& source) {
  const bool same_files = source.input.paths == source_.input.paths;
  target_ = same_files && command() != nullptr ? Target{command()->number} : Target{};
  source_ = source;
  source_.options.compare_data = compares_data_;
  loader_.start([this, wanted = source_](const scan::Control& control) {
    return [this, capture = load(wanted, control)] { show(capture); };
  });
  replace(std::make_shared<Capture>(), {});
  pair_.follow(source.input);
}

void Session::show(CapturePointer capture) {
  source_ = capture->source;
  const report::CaptureReport& report = capture->report;
  replace(std::move(capture), report.error && report.totals.packets + report.totals.commands == 0
                                  ? safe(*report.error)
                                  : QString());
  if (!go_to(std::exchange(target_, {}))) select_first();
}

void Session::replace(CapturePointer capture, const QString& failure) {
  reader_.abandon();
  capture_ = std::move(capture);
  failure_ = failure;
  view_ = whole();
  filter_ = {};
  command_ = finding_ = no_index;
  interval_.reset();
  block_.reset();
  readback_.reset();
  readback_failure_.clear();
  Q_EMIT capture_changed();
}

void Session::set_compare_data(bool compares) {
  compares_data_ = compares;
  if (can_read_again() && !source_.dump && !pair_.in_front()) open(source_);
}

void Session::open_pair(const scan::Input& first, const scan::Input& second) {
  loader_.abandon();
  source_ = {};
  replace(std::make_shared<Capture>(), {});
  pair_.open(first, second);
}

void Session::visit(compare::Point point, const Target& target) {
  pair_.visit(point);
  if (pair_.input(point).paths != source_.input.paths) open({pair_.input(point)});
  target_ = target;
  go_to(target);
}

const TimeMap& Session::time_map() const {
  return folding_ ? capture_->index.folded : capture_->index.linear;
}

Span Session::whole() const { return Span{0, std::max(time_map().length(), 1000.0)}.padded(0.015); }

void Session::set_view(Span view) {
  view = view.within(whole());
  if (view == view_) return;
  view_ = view;
  Q_EMIT view_changed();
}

void Session::set_folding(bool folding) {
  const bool showed_all = view_ == whole();
  const Nanoseconds from = time_map().time(view_.begin);
  const Nanoseconds to = time_map().time(view_.end);
  folding_ = folding;
  view_ = showed_all ? whole() : Span{time_map().position(from), time_map().position(to)}.within(whole());
  Q_EMIT view_changed();
}

void Session::zoom(double factor) {
  const double selected = command() != nullptr ? time_map().position(command()->start) : view_.middle();
  set_view(
      view_.zoomed(view_.begin <= selected && selected <= view_.end ? selected : view_.middle(), factor));
}

void Session::zoom_to_selection() {
  if (command() == nullptr) return;
  set_view(Span{time_map().position(command()->start), time_map().position(command()->end)}.padded(2));
}

void Session::reveal(Nanoseconds time) {
  const double position = time_map().position(time);
  if (position < view_.begin || position > view_.end) set_view(view_.shifted(position - view_.middle()));
}

void Session::set_filter(const Filter& filter) {
  if (filter == filter_) return;
  filter_ = filter;
  Q_EMIT filter_changed();
}

const CommandRow* Session::command() const {
  return command_ == no_index ? nullptr : &store().commands[command_];
}

const FindingRow* Session::finding() const {
  return finding_ == no_index ? nullptr : &store().findings[finding_];
}

void Session::select_command(Index command) {
  if (command == command_) return;
  const CommandRow& row = store().commands.at(command);
  const Index end = row.first_finding + row.findings;
  const Index accepted = worst_finding(store(), filter_, row.first_finding, end);
  select(command, accepted != no_index ? accepted : worst_finding(store(), {}, row.first_finding, end));
}

bool Session::go_to(const Target& target) {
  const Index index = store().find_command(target.command);
  if (index == no_index) return false;
  if (!target.block) {
    select_command(index);
    return true;
  }
  const CommandRow& row = store().commands[index];
  const Filter at_block{.lbas = LbaRange{target.block->value, target.block->value}};
  select(index, worst_finding(store(), at_block, row.first_finding, row.first_finding + row.findings), {},
         target.block);
  return true;
}

void Session::select_finding(Index finding) { select(store().findings.at(finding).command, finding); }

void Session::select_interval(const IntervalCell& cell) {
  const std::span<const FindingRow> findings = store().findings_of(*command());
  const auto found = std::ranges::find_if(findings, [&](const FindingRow& finding) {
    return finding.kind.is_field() && cell.covers({finding.direction, finding.index});
  });
  const Index finding = command()->first_finding + static_cast<Index>(found - findings.begin());
  select(command_, found == findings.end() ? no_index : finding, cell.key);
}

void Session::select_first() {
  const Index finding = worst_finding(store(), filter_, 0, static_cast<Index>(store().findings.size()));
  const std::vector<CommandRow>& commands = store().commands;
  if (finding != no_index) {
    select_finding(finding);
  } else if (!commands.empty()) {
    select_command(static_cast<Index>(std::ranges::max_element(commands, {}, interest) - commands.begin()));
  }
}

bool Session::step_finding(bool forward, bool leave_command) {
  const std::size_t count = store().findings.size();
  // Findings before `before` come earlier than the selection, and those from `after` on come later.
  std::size_t before = 0;
  std::size_t after = 0;
  if (finding_ != no_index && !leave_command) {
    before = finding_;
    after = before + 1;
  } else if (command() != nullptr) {
    before = command()->first_finding;
    after = before + (leave_command ? command()->findings : 0);
  }
  for (std::size_t step = 0; step < count; ++step) {
    const auto index = static_cast<Index>((forward ? after + step : before + count - 1 - step) % count);
    if (!filter_.accepts(store(), store().findings[index])) continue;
    leave_command ? select_command(store().findings[index].command) : select_finding(index);
    return true;
  }
  return false;
}

void Session::select(Index command, Index finding, std::optional<IntervalKey> interval,
                     std::optional<pi::Lba> block) {
  const bool moved = command != command_;
  command_ = command;
  finding_ = finding;
  interval_ = interval;
  block_ = block;
  const CommandRow& row = store().commands[command];
  if (time_map().position(row.end) < view_.begin || time_map().position(row.start) > view_.end)
    reveal(row.start);
  if (moved) read_back();
  Q_EMIT selection_changed();
}

void Session::read_back() {
  reader_.abandon();
  readback_.reset();
  readback_failure_.clear();
  if (!can_read_again()) {
    readback_failure_ =
        tr("The bytes cannot be shown: the capture came through a pipe, or its file is gone.");
    return;
  }
  reader_.start([this, capture = capture_, row = *command()](const scan::Control& control) {
    scan::InspectResult result = capture->inspect(row, control);
    QString failure = safe(result.error.value_or(""));
    std::shared_ptr<Readback> readback;
    if (result.inspection && !row.describes(result.inspection->command)) {
      failure = tr("The file now holds more of this command, or another one. Reload it to see the bytes.");
    } else if (result.inspection) {
      readback = std::make_shared<Readback>(Readback{std::move(*result.inspection)});
      readback->cells = list_intervals(readback->inspection);
    }
    return [this, readback, failure] { take_readback(readback, failure); };
  });
}

void Session::take_readback(std::shared_ptr<const Readback> readback, const QString& failure) {
  readback_ = std::move(readback);
  readback_failure_ = failure;
  Q_EMIT readback_changed();
}

const IntervalCell* Session::interval() const {
  if (!readback_ || readback_->cells.empty()) return nullptr;
  const std::vector<IntervalCell>& cells = readback_->cells;
  const FindingRow* const chosen = finding();
  const auto found = std::ranges::find_if(cells, [&](const IntervalCell& cell) {
    if (interval_) return cell.covers(*interval_);
    if (chosen != nullptr && chosen->kind.is_field()) return cell.covers({chosen->direction, chosen->index});
    if (block_) return cell.captured != nullptr && cell.captured->interval.lba == block_;
    if (chosen == nullptr) return false;
    // A finding about the whole command names its first block, which need not be the bad one.
    return command()->lba != chosen->lba && cell.captured != nullptr &&
           cell.captured->interval.lba.value == chosen->lba;
  });
  return &*(found != cells.end() ? found : std::ranges::max_element(cells, {}, &IntervalCell::result));
}

std::optional<pi::Lba> Session::block() const {
  if (command() == nullptr || command()->tape || source_.dump) return std::nullopt;
  if (block_) return block_;
  if (const IntervalCell* cell = interval(); cell != nullptr && cell->captured != nullptr)
    return cell->captured->interval.lba;
  if (finding() != nullptr && finding()->has_lba) return pi::Lba{finding()->lba};
  return command()->has_lba ? std::optional(pi::Lba{command()->lba}) : std::nullopt;
}

}  // namespace t10pi::gui
