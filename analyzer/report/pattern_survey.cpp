#include "report/pattern_survey.h"

#include <algorithm>

#include "base/lru_map.h"
#include "report/safe_text.h"

namespace t10pi::report {
namespace {

constexpr std::size_t most_kept = 4096;

std::optional<std::int64_t> tag_offset_of(const events::Finding& finding) {
  if (finding.cause != causes::Cause::constant_offset) return std::nullopt;
  const unsigned spare = 64U - finding.bits;
  return static_cast<std::int64_t>((finding.actual - finding.expected) << (spare % 64)) >> (spare % 64);
}

}  // namespace

void PatternSurvey::add(const events::Login& login) {
  if (path_of_nexus_.size() >= CaptureReport::max_units || path_of_nexus_.contains(login.nexus)) return;
  std::string name = safe_text(login.initiator) + " -> " + safe_text(login.target);
  if (!login.port.empty()) name += " (portal group " + safe_text(login.port) + ")";
  path_of_nexus_[login.nexus] = paths_.try_emplace(std::move(name), paths_.size()).first->second;
}

void PatternSurvey::add(const events::Command& command, const events::Unit* unit) {
  if (command.intervals == 0 || failed_.size() == most_kept) return;
  const auto path = path_of_nexus_.find(command.nexus);
  causes::Whereabouts where{path != path_of_nexus_.end() ? path->second : paths_.size(), command.device,
                            command.lba.value_or(pi::Lba{}).value};
  if (!command.findings.empty()) {
    where.lba = command.findings.front().lba.value;
    failed_.push_back({where, command.findings.size(), tag_offset_of(command.findings.front())});
  }
  sample(where);

  // The Reed-Solomon CRC tells only this many bytes apart, and tape blocks are longer.
  constexpr std::uint32_t fewest_positions = 255;
  const auto layout = unit != nullptr ? unit->format().layout() : std::nullopt;
  for (const events::Finding& finding : command.findings) {
    if (!finding.suspect_bit || flips_.size() == most_kept) continue;
    flips_.push_back({{where.path, where.unit, finding.lba.value},
                      *finding.suspect_bit,
                      layout ? layout->covered_length() : fewest_positions});
  }
}

// A reservoir, whose draws depend on nothing but the count, so that a report can be repeated.
void PatternSurvey::sample(const causes::Whereabouts& where) {
  ++checked_;
  if (traffic_.size() < most_kept) return traffic_.push_back(where);
  if (const std::uint64_t slot = mix_hash(mix_hash(1, checked_), 0) % checked_; slot < most_kept)
    traffic_[slot] = where;
}

std::vector<causes::Pattern> PatternSurvey::patterns(const CaptureReport& report) const {
  const auto path_name = [this](std::uint64_t path) {
    const auto found = std::ranges::find_if(paths_, [&](const auto& entry) { return entry.second == path; });
    return found != paths_.end() ? found->first : "of another login";
  };
  const auto unit_name = [&](std::uint64_t id) {
    const events::Device* device = report.device(static_cast<events::DeviceId>(id));
    return device != nullptr ? events::unit_name(device->lun, device->transport) : "one unit";
  };
  return causes::find_patterns({flips_, failed_, traffic_, path_name, unit_name});
}

}  // namespace t10pi::report
