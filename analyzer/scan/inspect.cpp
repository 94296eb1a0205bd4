#include "scan/inspect.h"

#include <algorithm>
#include <map>
#include <utility>

#include "scan/data_window.h"
#include "scan/index/command_index.h"
#include "scan/locate.h"

namespace t10pi::scan {
namespace {

using events::Command;
using events::Direction;

constexpr std::size_t window_bytes = 64 * limits::mebibyte;
// Good and failing intervals have separate allowances, so that the first cannot crowd out the second.
constexpr std::size_t good_bytes = 32 * limits::mebibyte;
constexpr std::size_t failing_bytes = 128 * limits::mebibyte;
constexpr std::size_t most_intervals = std::size_t{1} << 20U;

class Inspector final : public events::Sink {
 public:
  explicit Inspector(events::CommandNumber number) : number_(number) {}

  void on_device(const events::Device& device) override { devices_[device.id] = device; }
  void on_unit(const events::Unit& unit) override { units_[unit.id] = unit; }

  bool wants_details(const Command& command) override { return command.number == number_; }

  void on_data(const Command& command, Direction direction, std::uint64_t offset,
               const Chunk& chunk) override {
    if (command.number == number_) window(direction).add(offset, chunk.bytes);
  }

  void on_interval(const Command& command, const events::Interval& interval) override {
    if (command.number != number_) return;
    const bool failing = !interval.findings.empty();
    if (intervals_.size() >= most_intervals + (failing ? limits::findings_per_command : 0)) return;
    InspectedInterval entry{.interval = interval, .places = {interval.places.begin(), interval.places.end()}};
    entry.interval.places = {};
    entry.interval.findings = {};

    const std::size_t size = interval.wire_length();
    if (std::size_t& allowance = failing ? failing_allowance_ : good_allowance_; size <= allowance) {
      entry.bytes = window(interval.direction).copy({interval.buffer_offset, interval.buffer_offset + size});
      allowance -= entry.bytes.size();
    }
    intervals_.insert_or_assign({interval.direction, interval.index}, std::move(entry));
  }

  void on_command_end(const Command& command) override {
    if (command.number != number_) return;
    for (const events::Finding& finding : command.findings) {
      const auto entry = intervals_.find({finding.direction, finding.index});
      if (entry != intervals_.end()) entry->second.findings.push_back(finding);
    }
    result_ = {.command = command, .device = devices_[command.device]};
    if (command.unit) result_->unit = units_[*command.unit];
    // The engine takes intervals back when it doubts that the data was this command's.
    for (const events::UnverifiedRun& run : command.unverified_runs) {
      intervals_.erase(intervals_.lower_bound({run.direction, run.first_index}),
                       intervals_.lower_bound({run.direction, run.first_index + run.count}));
    }
    for (auto& [key, entry] : intervals_) result_->intervals.push_back(std::move(entry));
  }

  std::optional<Inspection>& result() { return result_; }

 private:
  DataWindow& window(Direction direction) { return direction == Direction::read ? data_in_ : data_out_; }

  events::CommandNumber number_;
  std::map<events::DeviceId, events::Device> devices_;
  std::map<events::UnitId, events::Unit> units_;
  DataWindow data_in_{window_bytes};
  DataWindow data_out_{window_bytes};
  std::size_t good_allowance_ = good_bytes;
  std::size_t failing_allowance_ = failing_bytes;
  std::map<std::pair<Direction, std::uint64_t>, InspectedInterval> intervals_;
  std::optional<Inspection> result_;
};

}  // namespace

InspectResult inspect(const Input& input, const engine::Options& options, CommandChoice choice,
                      const Control& control, const CommandIndex* index) {
  if (Inspector inspector(choice.number); index != nullptr && index->replay(choice.number, inspector)) {
    inspector.result()->first_time = index->first_time();
    return {std::move(inspector.result())};
  }

  std::optional<Rereadable> capture;
  if (choice.number == 0 && choice.frame != 0) {
    const Located located = locate(input, capture.emplace(input, control), options, choice.frame);
    if (located.number == 0) return {.error = located.error};
    choice.number = located.number;
  }

  engine::Options detailed = options;
  detailed.details = true;
  Inspector inspector(choice.number);
  const auto until_found = [&](const Frame& /*frame*/) { return !inspector.result(); };
  const Outcome outcome =
      capture ? capture->run(detailed, inspector, until_found)
              : run(input, detailed, inspector, {control.stop, control.on_progress, until_found});
  if (outcome.stopped || !inspector.result()) return {.error = why_not_found(input, choice, outcome)};
  inspector.result()->first_time = outcome.first_time;
  return {std::move(inspector.result()), outcome.error};
}

}  // namespace t10pi::scan
