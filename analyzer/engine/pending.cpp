#include "engine/pending.h"

#include "judge/hindsight.h"
#include "judge/read_back.h"

namespace t10pi::engine {
namespace {

constexpr std::uint64_t frames_to_wait = 16384;
constexpr std::uint64_t frames_for_a_loss_to_show = 512;
constexpr std::size_t most_pending = 64;

}  // namespace

void PendingCommands::add_write(events::Command write) { add({std::move(write)}); }

void PendingCommands::add_read(events::Command read, std::shared_ptr<const units::LogicalUnit> unit,
                               Moment written, bool later_loss_matters) {
  add({std::move(read), 0, std::move(unit), written, later_loss_matters});
}

void PendingCommands::add(Entry entry) {
  if (entries_.size() == most_pending) report_oldest();
  entry.since = reporter_.totals().packets;
  reporter_.report_pending(entries_.emplace_back(std::move(entry)).command);
}

void PendingCommands::on_write(const check::Results& results, const events::Command& later) {
  if (results.failures.size() == results.intervals.size()) return;
  for (Entry& entry : entries_) {
    const events::Command& write = entry.command;
    if (!entry.unit && write.device == later.device && write.number < later.number)
      judge::revise_causes(results, later, entry.command);
  }
}

void PendingCommands::on_doubt(judge::Premise premise, std::string_view why) {
  judge::Premises premises;
  premises.doubt(premise, why);
  for (Entry& entry : entries_) {
    const bool is_near =
        entry.later_loss_matters && reporter_.totals().packets - entry.since <= frames_for_a_loss_to_show;
    if (entry.unit && (is_near || premise != judge::Premise::sole_author))
      judge::weigh_differences(premises, entry.command);
  }
}

void PendingCommands::on_frame() {
  while (!entries_.empty() && reporter_.totals().packets - entries_.front().since > frames_to_wait)
    report_oldest();
}

void PendingCommands::finish() {
  while (!entries_.empty()) report_oldest();
}

void PendingCommands::report_oldest() {
  Entry& entry = entries_.front();
  if (const std::string_view doubt = entry.unit ? entry.unit->authorship.doubt_since(entry.written) : "";
      !doubt.empty()) {
    judge::Premises premises;
    premises.doubt(judge::Premise::sole_author, doubt);
    judge::weigh_differences(premises, entry.command);
  }
  reporter_.report(entry.command);
  entries_.pop_front();
}

}  // namespace t10pi::engine
