#pragma once

#include <QObject>
#include <QString>

#include "model/capture.h"
#include "model/filter.h"
#include "model/interval_list.h"
#include "state/pair.h"

namespace t10pi::gui {

// The selected command, read back from the capture.
struct Readback {
  scan::Inspection inspection;
  std::vector<IntervalCell> cells;
};

// What a window shows: the capture, the zoom, the filter and the selection. Every view reads them here.
class Session final : public QObject {
  Q_OBJECT

 public:
  // A command, and perhaps one of its blocks.
  struct Target {
    events::CommandNumber command = 0;
    std::optional<pi::Lba> block;
  };

  Session();

  // Opening the same files again keeps the selection.
  void open(const Source& source);
  void stop_loading() { loader_.stop(); }
  void show(CapturePointer capture);
  [[nodiscard]] bool loading() const { return loader_.busy(); }
  [[nodiscard]] const Source& source() const { return source_; }
  [[nodiscard]] const CapturePointer& capture() const { return capture_; }  // Never null.
  [[nodiscard]] const Store& store() const { return capture_->store; }
  // Why there is nothing to show; empty if something was read.
  [[nodiscard]] const QString& failure() const { return failure_; }
  [[nodiscard]] bool has_report() const { return !capture_->report.files.empty() && failure_.isEmpty(); }
  [[nodiscard]] bool has_commands() const { return !store().commands.empty(); }
  [[nodiscard]] bool can_read_again() const { return is_rereadable(source_.input); }

  // For the capture that is open, and all that follow.
  void set_compare_data(bool compares);
  [[nodiscard]] bool compares_data() const { return compares_data_; }

  void open_pair(const scan::Input& first, const scan::Input& second);
  [[nodiscard]] Pair& pair() { return pair_; }
  [[nodiscard]] const Pair& pair() const { return pair_; }
  // Shows one capture of the pair, which is loaded unless it is the one that was shown last.
  void visit(compare::Point point, const Target& target);

  [[nodiscard]] const TimeMap& time_map() const;
  [[nodiscard]] Span whole() const;
  [[nodiscard]] Span view() const { return view_; }
  [[nodiscard]] bool folds_idle_time() const { return folding_; }
  void set_view(Span view);
  void set_folding(bool folding);
  void zoom(double factor);  // Around the selection, if that is in view.
  void zoom_to_selection();
  void reveal(Nanoseconds time);

  [[nodiscard]] const Filter& filter() const { return filter_; }
  void set_filter(const Filter& filter);

  [[nodiscard]] Index command_index() const { return command_; }
  [[nodiscard]] Index finding_index() const { return finding_; }
  [[nodiscard]] const CommandRow* command() const;
  [[nodiscard]] const FindingRow* finding() const;
  void select_command(Index command);
  bool go_to(const Target& target);  // False if there is no such command.
  void select_finding(Index finding);
  void select_interval(const IntervalCell& cell);
  // The first of the worst findings that the filter accepts; or, failing that, a command worth a look.
  void select_first();
  // Moves to the next finding that the filter accepts, around the ends. False if there is none.
  bool step_finding(bool forward, bool leave_command = false);

  // Null until it has been read, and if it cannot be; readback_failure() then says why.
  [[nodiscard]] const std::shared_ptr<const Readback>& readback() const { return readback_; }
  [[nodiscard]] const QString& readback_failure() const { return readback_failure_; }
  [[nodiscard]] bool reading_back() const { return reader_.busy(); }
  [[nodiscard]] const IntervalCell* interval() const;
  // The disk block that the selection is about.
  [[nodiscard]] std::optional<pi::Lba> block() const;

 Q_SIGNALS:
  void capture_changed();  // Also when loading starts.
  void progressed(const t10pi::scan::Progress& progress);
  void view_changed();
  void filter_changed();
  void selection_changed();
  void readback_changed();

 private:
  void replace(CapturePointer capture, const QString& failure);
  void select(Index command, Index finding, std::optional<IntervalKey> interval = {},
              std::optional<pi::Lba> block = {});
  void read_back();
  void take_readback(std::shared_ptr<const Readback> readback, const QString& failure);

  Source source_;
  bool compares_data_ = false;
  CapturePointer capture_;
  QString failure_;
  Target target_;  // To select when loading ends.
  Span view_;
  bool folding_ = true;
  Filter filter_;
  Index command_ = no_index;
  Index finding_ = no_index;
  std::optional<IntervalKey> interval_;  // Chosen by hand.
  std::optional<pi::Lba> block_;         // Likewise.
  std::shared_ptr<const Readback> readback_;
  QString readback_failure_;
  Pair pair_;
  Job loader_;
  Job reader_;
};

}  // namespace t10pi::gui
