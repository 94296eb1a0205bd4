#include "session.h"

#include <algorithm>
#include <utility>

#include "describe_frame.h"

namespace t10pi::plugin {
namespace {

engine::Options with_details(engine::Options options) {
  options.details = true;
  return options;
}

std::uint64_t findings_in(const LateEvent& event, const History& history) {
  if (const auto* entry = std::get_if<Entry>(&event.what))
    return entry->kind == Entry::Kind::command_finding && !entry->revised ? 1 : 0;
  const auto* interval = std::get_if<KeptInterval>(&event.what);
  const CommandRecord* record = history.command(event.command);
  if (interval == nullptr || record == nullptr) return 0;
  const auto mismatches = record->store(interval->values.direction).mismatches(interval->values.index);
  return static_cast<std::uint64_t>(std::ranges::count(mismatches, false, &Mismatch::withdrawn));
}

}  // namespace

Session::Session(engine::Options options, std::optional<FrameMark> last_frame)
    : engine_(with_details(std::move(options)), history_), expected_last_(last_frame) {
  outline_.numbers = &numbers_;
}

const Outline& Session::dissect(Frame frame, bool visited, Detail detail) {
  const auto shown = static_cast<std::uint32_t>(frame.number);
  const std::optional<FrameNumber> fresh = visited ? std::nullopt : numbers_.admit(shown);
  frame.number = fresh ? *fresh : numbers_.engine_number(shown);
  if (fresh) {
    latest_ = {shown, frame.time, frame.bytes.size()};
    interfaces_ = std::max({interfaces_, frame.interfaces, frame.interface + 1});
    frame.interfaces = interfaces_;
    feed(frame);
  } else {
    revisited_ = true;
    if (latest_ == expected_last_) end_first_pass();
  }

  outline_.reset(detail);
  ended_.clear();
  history_.entries(frame.number, entries_);
  FrameDescriber describer(history_, frame.number, frame.bytes, outline_, ended_);
  if (const auto late = late_.find(frame.number); late != late_.end()) {
    for (const LateEvent& event : late->second) {
      if (fresh || numbers_.shown_number(event.frame) == 0) describer.describe(event);
    }
  }
  for (const Entry& entry : entries_) describer.describe(entry);
  describer.finish();
  return outline_;
}

void Session::feed(const Frame& frame) {
  keep_homeless_events();
  now_ = frame.number;
  finished_ = false;
  history_.advance(now_);
  engine_.feed(frame);
  if (std::vector<LateEvent> events = history_.take_late_events(); !events.empty())
    late_[now_] = std::move(events);
}

void Session::keep_homeless_events() {
  const auto late = late_.find(now_);
  if (late == late_.end()) return;
  std::erase_if(late->second,
                [&](const LateEvent& event) { return numbers_.shown_number(event.frame) != 0; });
  if (late->second.empty() || numbers_.shown_number(now_) == 0) late_.erase(late);
}

std::vector<LateEvent> Session::finish() {
  if (std::exchange(finished_, true)) return {};
  history_.advance(now_ + 1);
  engine_.finish();
  return history_.take_late_events();
}

void Session::end_first_pass() { finish(); }

Unshown Session::end_single_pass() {
  if (revisited_) return {};
  const std::uint64_t unverified_before = engine_.totals().unverified;
  Unshown unshown;
  for (const LateEvent& event : finish()) {
    if (std::holds_alternative<KeptInterval>(event.what)) ++unshown.intervals;
    const auto* entry = std::get_if<Entry>(&event.what);
    if (entry != nullptr && entry->kind == Entry::Kind::revision) ++unshown.revisions;
    unshown.findings += findings_in(event, history_);
  }
  unshown.unverified = engine_.totals().unverified - unverified_before;
  return unshown;
}

}  // namespace t10pi::plugin
