#include <fmt/core.h>

#include <algorithm>

#include "dump/run.h"
#include "dump/stretches.h"

namespace t10pi::dump {
namespace {

// Keeps the stretch that comes with details, or one block of it.
class StretchInspector final : public events::Sink {
 public:
  explicit StretchInspector(std::optional<std::uint64_t> lba) : lba_(lba) {}

  void on_device(const events::Device& device) override { inspection.device = device; }
  void on_unit(const events::Unit& unit) override { inspection.unit = unit; }
  void on_data(const events::Command& /*command*/, events::Direction /*direction*/, std::uint64_t /*offset*/,
               const Chunk& chunk) override {
    bytes_ = chunk.bytes;  // A stretch comes in one piece, which lasts until its end.
  }

  void on_interval(const events::Command& /*command*/, const events::Interval& interval) override {
    if (lba_ && interval.lba.value != lba_) return;
    const Bytes bytes = bytes_.subspan(interval.buffer_offset, interval.wire_length());
    scan::InspectedInterval entry{.interval = interval, .bytes = {bytes.begin(), bytes.end()}};
    entry.interval.places = {};
    entry.interval.findings = {};
    inspection.intervals.push_back(std::move(entry));
  }

  void on_command_end(const events::Command& command) override {
    inspection.command = command;
    for (scan::InspectedInterval& entry : inspection.intervals) {
      const auto own =
          std::ranges::equal_range(command.findings, entry.interval.index, {}, &events::Finding::index);
      entry.findings.assign(own.begin(), own.end());
    }
  }

  scan::Inspection inspection;

 private:
  std::optional<std::uint64_t> lba_;
  Bytes bytes_;
};

}  // namespace

scan::InspectResult inspect(const Input& input, const engine::Options& options, Choice choice,
                            const scan::Control& control) {
  StretchInspector inspector(choice.number == 0 ? std::optional(choice.lba) : std::nullopt);
  try {
    Stretches stretches(input, options, inspector, control.stop);
    const Geometry& geometry = stretches.geometry();
    const std::uint64_t number = choice.number != 0
                                     ? choice.number
                                     : (choice.lba - geometry.first_lba) / geometry.blocks_per_stretch() + 1;
    // The causes are those of a whole run only if the stretches before it are remembered.
    const bool may_exist = choice.number != 0 || choice.lba >= geometry.first_lba;
    std::uint64_t next = number - std::min<std::uint64_t>(number - 1, DiskStretches::remembered);
    while (may_exist && next <= number && stretches.check(next, next == number)) ++next;
    if (!inspector.inspection.intervals.empty()) return {std::move(inspector.inspection)};
    const std::string missing = choice.number != 0 ? fmt::format("it has no stretch {}", choice.number)
                                                   : fmt::format("it does not hold block {}; its first is {}",
                                                                 choice.lba, geometry.first_lba);
    return {.error = capture::about_input(input.path, missing)};
  } catch (const Unreadable& trouble) {
    return {.error = trouble.what()};
  } catch (const capture::Stopped&) {
    return {};
  }
}

}  // namespace t10pi::dump
