#include "hostlog/wire_match.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "hostlog/explanation.h"
#include "hostlog/writers.h"
#include "report/safe_text.h"

namespace t10pi::hostlog {
namespace {

using Sight = WireMatch::Sight;

constexpr std::size_t most_candidates = 16;
constexpr std::uint64_t lun_number_mask = 0x3FFF;  // Linux leaves the addressing method in the bits above.

bool counts_in_sectors(const Event& event) {
  if (event.command.lba) return false;
  return event.position ? event.position->counting == Counting::sector_plus_index : event.sector.has_value();
}

bool may_be(const Event& event, const events::Command& command) {
  const LoggedCommand& logged = event.command;
  if (!logged.cdb.empty()) return std::ranges::equal(logged.cdb, command.cdb());
  const auto direction =
      event.checker == Checker::block_layer ? transport::Direction::read : logged.direction;
  if (direction && direction != command.direction) return false;
  if (logged.lba) return logged.lba == command.lba->value && logged.blocks == command.blocks;
  return event.names_bad_block || !event.position || counts_in_sectors(event) ||
         event.lba == command.lba->value;
}

Sight sight_of(const Event& event, const events::Command& command) {
  if (std::ranges::any_of(command.findings, [&](const events::Finding& finding) {
        return finding.severity == events::Severity::error || !event.kind ||
               name(finding.field) == name(*event.kind);
      })) {
    return Sight::bad;
  }
  const bool refused = command.refused_for_pi;
  if (refused && command.direction == transport::Direction::read) return Sight::refused_read;
  if (command.result == events::Result::no_pi) return Sight::no_pi;

  const bool field_compared = event.kind == Kind::ref_tag   ? command.first_ref_tag.has_value()
                              : event.kind == Kind::app_tag ? command.tags && command.tags->app_tag_mask != 0
                                                            : event.kind != Kind::storage_tag;
  const bool whole =
      command.unverified == 0 && command.intervals >= *command.blocks && command.intervals > command.escaped;
  if (!whole || !field_compared) return Sight::unverified;
  return refused ? Sight::refused_good_write : Sight::good;
}

struct SightWords {
  std::string_view wire;
  std::string_view sentence;
};

SightWords words_for(Sight sight, const Event& event) {
  switch (sight) {
    case Sight::bad:
      return {"bad", event.is_write()
                         ? "It is bad on the wire too, so it was damaged before the capture point."
                         : "It is bad on the wire too, so the fault is not in the one who reported it."};
    case Sight::refused_good_write:
      return {"good",
              "It is good on the wire, yet the device refused it: the fault lies after the capture point."};
    case Sight::refused_read:
      return {"unverified", "The device refused the read on the wire too, and the bad block was not sent."};
    case Sight::unverified:
      return {"unverified", "The capture does not allow that field of all its blocks to be checked."};
    case Sight::no_pi: return {"unverified", "It carried no PI on the wire."};
    case Sight::good: break;
  }
  return {"good",
          "It is good on the wire and the device did not refuse it, so the fault is inside the host that "
          "logged it, or between that and the capture point."};
}

}  // namespace

WireMatch::WireMatch(std::span<const Log> logs) {
  for (const Log& log : logs) {
    for (const Event& event : log.events) {
      if (counts_in_sectors(event)) {
        by_sector_.emplace(event.position ? event.position->value : *event.sector, wanted_.size());
      } else if (event.lba) {
        by_lba_.emplace(event.command.lba.value_or(*event.lba), wanted_.size());
      }
      if (event.lun) logged_luns_.insert(*event.lun & lun_number_mask);
      wanted_.push_back({&log, &event});
    }
  }
}

void WireMatch::on_unit(const events::Unit& unit) {
  if (unit.block_length && unit.id < report::CaptureReport::max_units)
    block_lengths_[unit.id] = *unit.block_length;
}

void WireMatch::on_command_end(const events::Command& command) {
  if (command.tape || !command.lba || !command.blocks || !command.direction) return;
  if (logged_luns_.contains(command.lun.number())) seen_luns_.insert(command.lun.number());
  const std::uint64_t lba = command.lba->value;
  consider(by_lba_, {lba, lba + std::min(*command.blocks, ~lba)}, command);

  const auto length = command.unit ? block_lengths_.find(*command.unit) : block_lengths_.end();
  if (length == block_lengths_.end()) return;
  const std::uint64_t sectors = std::max<std::uint64_t>(1, length->second / sector_length);
  consider(by_sector_, {lba * sectors, (lba + *command.blocks) * sectors}, command);
}

void WireMatch::consider(const Index& index, Range keys, const events::Command& command) {
  for (auto entry = index.lower_bound(keys.begin); entry != index.end() && entry->first < keys.end; ++entry) {
    Wanted& wanted = wanted_[entry->second];
    const Event& event = *wanted.event;
    const bool index_too_high =
        &index == &by_sector_ && event.position && entry->first - keys.begin >= *command.blocks;
    if (index_too_high || !may_be(event, command)) continue;
    const Candidate candidate{command.number, command.lun.number(), sight_of(event, command)};
    const auto rank = [&](const Candidate& each) {
      return std::pair(event.lun && (*event.lun & lun_number_mask) == each.lun, each.sight);
    };
    std::vector<Candidate>& best = wanted.candidates;
    best.insert(std::ranges::upper_bound(best, rank(candidate), std::greater(), rank), candidate);
    if (best.size() > most_candidates) best.pop_back();
  }
}

std::vector<report::LogEvent> WireMatch::results() const {
  std::vector<report::LogEvent> results;
  std::set<std::pair<const Log*, events::CommandNumber>> taken;
  for (const auto& [log, event, candidates] : wanted_) {
    const Candidate* chosen = candidates.empty() ? nullptr : &candidates.front();
    // The same CDB to another unit is another command, unless the host numbers the units otherwise.
    const std::uint64_t lun = event->lun.value_or(0) & lun_number_mask;
    if (chosen != nullptr && event->lun && chosen->lun != lun && seen_luns_.contains(lun)) chosen = nullptr;

    report::LogEvent result{.wire = "absent", .json_members = json_members(*log, *event)};
    const std::string place = place_text(*event);
    result.subject =
        fmt::format("{}:{}  {}{}{}", report::safe_text(log->file), event->line,
                    event->device.empty() ? "" : event->device + "  ", place.empty() ? "" : place + "  ",
                    event->kind ? title(*event->kind) : "protection");
    result.sentence = place.empty()
                          ? "The log does not say enough to find its command."
                          : "No command in the capture fits it. Capture that path while the error recurs.";
    if (chosen != nullptr) {
      // A command that was sent again failed again.
      for (const Candidate& other : candidates) {
        if (other.sight != chosen->sight || other.lun != chosen->lun || taken.contains({log, other.number}))
          continue;
        chosen = &other;
        break;
      }
      taken.emplace(log, chosen->number);
      const SightWords words = words_for(chosen->sight, *event);
      result.command = chosen->number;
      result.wire = words.wire;
      result.sentence = words.sentence;
    }
    results.push_back(std::move(result));
  }
  return results;
}

}  // namespace t10pi::hostlog
