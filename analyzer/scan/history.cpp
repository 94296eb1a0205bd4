#include "scan/history.h"

#include <algorithm>
#include <deque>

#include "scan/aliases.h"
#include "scan/index/command_index.h"

namespace t10pi::scan {
namespace {

constexpr std::size_t most_events_per_path = 10000;
constexpr std::size_t most_events = 200000;

// Keeps the events of every path, since one may prove to lead to the chosen unit only later.
class Historian final : public events::Sink {
 public:
  Historian(events::DeviceId device, pi::Lba lba)
      : device_(device), lba_(lba), watch_({lba.value, lba.value + 1}) {}

  void on_device(const events::Device& device) override { aliases_.note(device); }
  bool wants_details(const events::Command& command) override { return may_touch(command, watch_.lbas()); }
  void on_interval(const events::Command& command, const events::Interval& interval) override {
    watch_.on_interval(command, interval);
  }

  void on_command_end(const events::Command& command) override {
    std::optional<BlockEvent> event = watch_.on_command_end(command);
    if (!event) return;
    PathEvents& path = paths_[command.device];
    path.events.push_back(std::move(*event));
    if (path.events.size() > most_events_per_path || (kept_ >= most_events && command.device != device_)) {
      path.events.pop_front();
      ++path.left_out;
    } else {
      ++kept_;
    }
  }

  [[nodiscard]] BlockHistory result() const {
    BlockHistory found{lba_};
    for (const auto& [device, path] : paths_) {
      if (!aliases_.same(device, device_)) continue;
      found.events.insert(found.events.end(), path.events.begin(), path.events.end());
      found.left_out += path.left_out;
    }
    std::ranges::sort(found.events, {}, &BlockEvent::command);
    return found;
  }

 private:
  struct PathEvents {
    std::deque<BlockEvent> events;
    std::uint64_t left_out = 0;
  };

  events::DeviceId device_;
  pi::Lba lba_;
  BlockWatch watch_;
  Aliases aliases_;
  std::map<events::DeviceId, PathEvents> paths_;
  std::size_t kept_ = 0;
};

std::optional<HistoryResult> history_from(const CommandIndex& index, events::DeviceId device, pi::Lba lba,
                                          const Control& control) {
  if (!index.complete()) return std::nullopt;
  Historian historian(device, lba);
  for (const events::CommandNumber number : index.commands_touching(device, lba)) {
    if (control.stop != nullptr && *control.stop) return HistoryResult{};
    if (!index.replay(number, historian)) return std::nullopt;
  }
  return HistoryResult{historian.result()};
}

}  // namespace

std::optional<pi::Lba> block_of_interest(const events::Command& command) {
  const std::vector<Range> touched = touched_blocks(command);
  if (touched.empty() || touched.front().empty()) return std::nullopt;
  const auto worst = std::ranges::max_element(command.findings, {}, &events::Finding::severity);
  if (worst != command.findings.end()) return worst->lba;
  for (const events::CommandFinding& finding : command.command_findings) {
    const std::optional<pi::Lba> lba = finding.sense_lba ? finding.sense_lba : finding.lba;
    if (lba && touches(command, {lba->value, lba->value + 1})) return lba;
  }
  return pi::Lba{touched.front().begin};
}

HistoryResult history(const Input& input, const engine::Options& options, events::DeviceId device,
                      pi::Lba lba, const Control& control, const CommandIndex* index) {
  if (auto found = index != nullptr ? history_from(*index, device, lba, control) : std::nullopt)
    return std::move(*found);
  engine::Options detailed = options;
  detailed.details = true;
  Historian historian(device, lba);
  const Outcome outcome = run(input, detailed, historian, control);
  if (outcome.stopped) return {};
  return {historian.result(), outcome.error};
}

}  // namespace t10pi::scan
