#pragma once

#include <memory>

#include "analysis/run.h"
#include "model/chart_index.h"
#include "model/store_builder.h"
#include "report/collector.h"

namespace t10pi::gui {

// What to read, and how.
struct Source {
  analysis::Input input;
  audit::Options options;
};

// One analysed capture. It never changes, so any thread may read it.
struct Capture {
  Source source;
  Store store;
  ChartIndex index;
  report::CaptureReport report;

  // All that the engine said of a command, if the report lists it.
  [[nodiscard]] const audit::Command* listed(const CommandRow& row) const;
};

using CapturePointer = std::shared_ptr<const Capture>;

// Feeds both the viewer's store and the report that the command line would give.
class CaptureBuilder final : public audit::Sink {
 public:
  void on_device(const audit::Device& device) override;
  void on_unit(const audit::Unit& unit) override;
  void on_command_end(const audit::Command& command) override;
  void on_warning(const Warning& warning) override;

  CapturePointer finish(const Source& source, const analysis::Outcome& outcome) &&;

 private:
  StoreBuilder store_;
  report::Collector report_;
};

CapturePointer load(const Source& source, const analysis::Control& control = {});

// A frame of a capture in several files, as Wireshark numbers it in its own file.
struct FileFrame {
  std::string path;
  FrameNumber frame = 0;
};
FileFrame locate(const analysis::Input& input, FrameNumber frame, const analysis::Control& control);

}  // namespace t10pi::gui
