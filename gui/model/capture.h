#pragma once

#include <memory>

#include "model/chart_index.h"
#include "model/store_builder.h"
#include "report/collector.h"
#include "scan/run.h"

namespace t10pi::gui {

// What to read, and how.
struct Source {
  scan::Input input;
  engine::Options options;
};

// One analysed capture. It never changes, so any thread may read it.
struct Capture {
  Source source;
  Store store;
  ChartIndex index;
  report::CaptureReport report;

  // All that the engine said of a command, if the report lists it.
  [[nodiscard]] const events::Command* listed(const CommandRow& row) const;
};

using CapturePointer = std::shared_ptr<const Capture>;

// Feeds both the viewer's store and the report that the command line would give.
class CaptureBuilder final : public events::Sink {
 public:
  void on_device(const events::Device& device) override;
  void on_unit(const events::Unit& unit) override;
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override;

  CapturePointer finish(const Source& source, const scan::Outcome& outcome) &&;

 private:
  StoreBuilder store_;
  report::Collector report_;
};

CapturePointer load(const Source& source, const scan::Control& control = {});

// A frame of a capture in several files, as Wireshark numbers it in its own file.
struct FileFrame {
  std::string path;
  FrameNumber frame = 0;
};
FileFrame locate(const scan::Input& input, FrameNumber frame, const scan::Control& control);

}  // namespace t10pi::gui
