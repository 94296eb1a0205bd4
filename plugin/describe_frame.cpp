#include "describe_frame.h"

#include <algorithm>

#include "describe_command.h"
#include "describe_interval.h"
#include "report/wording.h"

namespace t10pi::plugin {
namespace {

// Wireshark gives up on a frame at a million items, and makes five of each alert. A frame's own data stays
// far below that, but a segment that fills a hole can release megabytes of earlier frames.
constexpr std::size_t item_budget = 200'000;

// The command's end can take back intervals that were checked.
bool doubted(const events::Command& command, const events::Interval& interval) {
  return std::ranges::any_of(command.unverified_runs, [&](const events::UnverifiedRun& run) {
    return run.direction == interval.direction &&
           Range{run.first_index, run.first_index + run.count}.contains(interval.index);
  });
}

}  // namespace

void FrameDescriber::describe(const LateEvent& event) {
  if (const auto* entry = std::get_if<Entry>(&event.what)) {
    describe(*entry, event.frame);
    return;
  }
  const CommandRecord* record = history_.command(event.command);
  if (record == nullptr) return;
  const auto* interval = std::get_if<KeptInterval>(&event.what);
  const bool failing = interval != nullptr &&
                       !record->store(interval->values.direction).mismatches(interval->values.index).empty();
  // Half the budget is kept for intervals that fail.
  if (root_.outline().items.size() > (failing ? item_budget : item_budget / 2)) {
    ++omitted_;
  } else if (interval != nullptr) {
    add_interval(*record, *interval, std::nullopt);
  } else if (wants(Detail::commands)) {
    describe_late_cause(section(*record).node, std::get<events::Finding>(event.what));
  }
}

void FrameDescriber::describe(const Entry& entry, FrameNumber home) {
  if (entry.kind == Entry::Kind::warning) {
    link_home(describe_warning(root_, history_.warning(entry)), home);
    return;
  }
  const CommandRecord* record = history_.command(entry.command);
  if (record == nullptr) return;
  const events::Command& command = record->command;
  switch (entry.kind) {
    case Entry::Kind::start:
      if (!wants(Detail::commands) || !history_.relevant(*record)) break;
      describe_start(section(*record).node, *record, history_.unit(command), frame_);
      break;
    case Entry::Kind::data: add_data(*record, entry.direction, entry.piece); break;
    case Entry::Kind::fact:
      if (!wants(Detail::commands)) break;
      link_home(describe_fact(
                    section(*record).node, history_.fact(entry),
                    home == frame_ ? Highlight{entry.piece.frame_offset, entry.piece.length} : Highlight{}),
                home);
      break;
    case Entry::Kind::end: add_end(*record, home); break;
    case Entry::Kind::revision:
      link_home(describe_revision(section(*record).node, command), home);
      section_->needs_diagnoses = true;
      break;
    case Entry::Kind::command_finding:
      if (entry.revised != record->revised) break;
      link_home(
          describe_command_finding(section(*record).node, command, command.command_findings.at(entry.index)),
          home);
      break;
    case Entry::Kind::warning: break;
  }
}

void FrameDescriber::add_data(const CommandRecord& record, events::Direction direction, Piece piece) {
  if (!record.carries_pi()) return;
  const IntervalStore& store = record.store(direction);
  if (wants(Detail::commands)) data_node(record, direction);
  if (wants(Detail::intervals) || !store.mismatches().empty()) {
    for (const KeptInterval& interval : store.recall(piece, frame_, bytes_)) {
      if (trailer_range(interval.values).end <= piece.range().end) {
        add_interval(record, interval, piece);
      } else if (wants(Detail::intervals) && interval.frame() != frame_) {
        data_node(record, direction).link(Key::continues_in, interval.frame());
      }
    }
  }
  if (!wants(Detail::commands)) return;
  for (const events::UnverifiedRun& run : record.command.unverified_runs) {
    const Highlight held = piece.locate(run.bytes);
    if (run.direction != direction || held.length == 0) continue;
    describe_unverified(data_node(record, direction), run, record.command.tape, held);
  }
}

void FrameDescriber::add_interval(const CommandRecord& record, const KeptInterval& interval,
                                  std::optional<Piece> piece) {
  const events::Direction direction = interval.values.direction;
  const IntervalStore& store = record.store(direction);
  const bool failing = !store.mismatches(interval.values.index).empty();
  if ((!failing && !wants(Detail::intervals)) || doubted(record.command, interval.values)) return;
  describe_interval(data_node(record, direction), interval, store, piece);
  section_->needs_diagnoses |= failing;
}

void FrameDescriber::add_end(const CommandRecord& record, FrameNumber home) {
  if (!history_.relevant(record)) return;
  ended_.push_back(&record);
  if (!wants(Detail::commands) && record.command.unverified == 0 && record.withdrawn == 0) return;
  Section& open = section(record);
  link_home(describe_end(open.node, record), home);
  open.needs_diagnoses = true;
}

FrameDescriber::Section& FrameDescriber::section(const CommandRecord& record) {
  if (!section_ || section_->record != &record) {
    close_section();
    section_ = Section{&record, describe_heading(root_, record.command, frame_)};
  }
  return *section_;
}

Node FrameDescriber::data_node(const CommandRecord& record, events::Direction direction) {
  Section& open = section(record);
  if (open.direction != direction) open.node.derived(Key::direction, name(direction));
  open.direction = direction;
  return open.node;
}

void FrameDescriber::close_section() {
  if (section_ && section_->needs_diagnoses && wants(Detail::commands)) {
    describe_diagnoses(section_->node, section_->record->command);
  }
  section_.reset();
}

void FrameDescriber::link_home(Node node, FrameNumber home) const {
  if (home != frame_) node.link(Key::belongs_in, home);
}

void FrameDescriber::finish() {
  close_section();
  if (omitted_ != 0) {
    root_.alert(Alert::omitted, events::Severity::warning,
                fmt::format("{} of earlier frames do not fit here; a second pass (tshark -2) shows them",
                            report::counted(omitted_, "result")),
                "results omitted");
  }
  if (root_.outline().error) root_.derived(Key::error, 1);
}

}  // namespace t10pi::plugin
