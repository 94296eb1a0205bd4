#pragma once

#include <memory>

#include "dump/input.h"
#include "model/chart_index.h"
#include "model/store_builder.h"
#include "report/collector.h"
#include "scan/history.h"
#include "scan/inspect.h"

namespace t10pi::gui {

// What to read, and how.
struct Source {
  scan::Input input;
  engine::Options options;
  std::optional<dump::Input> dump;  // Then `input` names its one or two files.

  static Source of(const dump::Input& blocks, const engine::Options& options = {});
};

// False for a pipe, or a file that is gone.
bool is_rereadable(const scan::Input& input);

// One analysed capture. It never changes, so any thread may read it.
struct Capture {
  Source source;
  Store store;
  ChartIndex index;
  report::CaptureReport report;
  std::shared_ptr<const scan::CommandIndex> offsets;  // Where each command lies in the files. May be null.

  // All that the engine said of a command, if the report lists it.
  [[nodiscard]] const events::Command* listed(const CommandRow& row) const;
  // Both read the files again.
  [[nodiscard]] scan::InspectResult inspect(const CommandRow& row, const scan::Control& control) const;
  [[nodiscard]] scan::HistoryResult history(Index lane, pi::Lba lba, const scan::Control& control) const;
};

using CapturePointer = std::shared_ptr<const Capture>;

// Feeds both the viewer's store and the report that the command line would give.
class CaptureBuilder final : public events::Sink {
 public:
  void on_device(const events::Device& device) override;
  void on_unit(const events::Unit& unit) override;
  void on_login(const events::Login& login) override { report_.on_login(login); }
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override;

  std::shared_ptr<Capture> finish(const Source& source, const scan::Outcome& outcome) &&;

 private:
  StoreBuilder store_;
  report::Collector report_;
};

// Files that are no capture, but plainly a dump, are read as one.
CapturePointer load(const Source& source, const scan::Control& control = {});

// A frame of a capture in several files, as Wireshark numbers it in its own file.
struct FileFrame {
  std::string path;
  FrameNumber frame = 0;
};
FileFrame locate(const scan::Input& input, FrameNumber frame, const scan::Control& control);

}  // namespace t10pi::gui
