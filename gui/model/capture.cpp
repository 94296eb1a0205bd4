#include "model/capture.h"

#include <malloc.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "dump/report.h"
#include "dump/run.h"
#include "scan/index/command_index.h"

namespace t10pi::gui {
namespace {

CapturePointer load_dump(const Source& source, const dump::Input& blocks, const scan::Control& control) {
  CaptureBuilder builder;
  const scan::Outcome outcome = dump::run(blocks, source.options, builder, control);
  return std::move(builder).finish(source, outcome);
}

std::optional<dump::Input> dump_made_of(const scan::Input& input) {
  std::optional<dump::Input> found =
      is_rereadable(input) ? dump::recognise(input.paths.front()) : std::nullopt;
  const auto is_part = [&](const std::string& path) { return path == found->path || path == found->pi_file; };
  return found && std::ranges::all_of(input.paths, is_part) ? found : std::nullopt;
}

}  // namespace

Source Source::of(const dump::Input& blocks, const engine::Options& options) {
  Source source{{{blocks.path}}, options, blocks};
  if (!blocks.pi_file.empty()) source.input.paths.push_back(blocks.pi_file);
  return source;
}

bool is_rereadable(const scan::Input& input) {
  return !input.paths.empty() && std::ranges::all_of(input.paths, [](const std::string& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_regular_file(path, ignored);
  });
}

const events::Command* Capture::listed(const CommandRow& row) const {
  const auto found = std::ranges::lower_bound(report.commands, events::CommandNumber{row.number}, {},
                                              &events::Command::number);
  return found != report.commands.end() && found->number == row.number ? &*found : nullptr;
}

scan::InspectResult Capture::inspect(const CommandRow& row, const scan::Control& control) const {
  if (source.dump) return dump::inspect(*source.dump, source.options, {row.number}, control);
  return scan::inspect(source.input, source.options, {row.number}, control, offsets.get());
}

scan::HistoryResult Capture::history(Index lane, pi::Lba lba, const scan::Control& control) const {
  return scan::history(source.input, source.options, store.lanes[lane].device.id, lba, control,
                       offsets.get());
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

std::shared_ptr<Capture> CaptureBuilder::finish(const Source& source, const scan::Outcome& outcome) && {
  auto capture = std::make_shared<Capture>();
  capture->source = source;
  capture->store = std::move(store_).finish(outcome.first_time);
  capture->index = ChartIndex(capture->store);
  capture->report = source.dump ? dump::finish_report(report_, *source.dump, outcome)
                                : report_.finish(source.input, outcome);
  return capture;
}

CapturePointer load(const Source& source, const scan::Control& control) {
  if (source.dump) return load_dump(source, *source.dump, control);
  CaptureBuilder builder;
  const auto offsets = std::make_shared<scan::CommandIndex>();
  const scan::Outcome outcome = scan::run_indexed(source.input, source.options, builder, *offsets, control);
  if (outcome.error && outcome.totals.packets == 0) {
    if (const auto blocks = dump_made_of(source.input))
      return load_dump(Source::of(*blocks, source.options), *blocks, control);
  }
#ifdef __GLIBC__
  // The engine has freed millions of small nodes, whose pages would stay resident beside the index.
  malloc_trim(0);
#endif
  const std::shared_ptr<Capture> capture = std::move(builder).finish(source, outcome);
  capture->offsets = offsets;
  return capture;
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
