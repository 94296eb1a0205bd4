#include "model/capture.h"

#include <malloc.h>

#include <algorithm>
#include <utility>

namespace t10pi::gui {

const events::Command* Capture::listed(const CommandRow& row) const {
  const auto found = std::ranges::lower_bound(report.commands, events::CommandNumber{row.number}, {},
                                              &events::Command::number);
  return found != report.commands.end() && found->number == row.number ? &*found : nullptr;
}

void CaptureBuilder::on_device(const events::Device& device) {
  store_.on_device(device);
  report_.on_device(device);
}

void CaptureBuilder::on_unit(const events::Unit& unit) {
  store_.on_unit(unit);
  report_.on_unit(unit);
}

void CaptureBuilder::on_command_end(const events::Command& command) {
  store_.on_command_end(command);
  report_.on_command_end(command);
}

void CaptureBuilder::on_warning(const Warning& warning) {
  store_.on_warning(warning);
  report_.on_warning(warning);
}

CapturePointer CaptureBuilder::finish(const Source& source, const scan::Outcome& outcome) && {
  auto capture = std::make_shared<Capture>();
  capture->source = source;
  capture->store = std::move(store_).finish(outcome.first_time);
  capture->index = ChartIndex(capture->store);
  capture->report = report_.finish(source.input, outcome);
  return capture;
}

CapturePointer load(const Source& source, const scan::Control& control) {
  CaptureBuilder builder;
  const scan::Outcome outcome = scan::run(source.input, source.options, builder, control);
#ifdef __GLIBC__
  // The engine has freed millions of small nodes, whose pages would stay resident beside the index.
  malloc_trim(0);
#endif
  return std::move(builder).finish(source, outcome);
}

FileFrame locate(const scan::Input& input, FrameNumber frame, const scan::Control& control) {
  for (const std::string& path : std::span(input.paths).first(input.paths.size() - 1)) {
    events::Sink ignored;
    const std::uint64_t packets = scan::run({{path}}, {.ledger_bytes = 0}, ignored, control).totals.packets;
    if (frame <= packets) return {path, frame};
    frame -= packets;
  }
  return {input.paths.back(), frame};
}

}  // namespace t10pi::gui
