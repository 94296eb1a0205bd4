#include "redact/proof.h"

#include <algorithm>

#include "base/lru_map.h"

namespace t10pi::redact {
namespace {

std::uint64_t fingerprint(const events::Command& command) {
  std::uint64_t hash = 0;
  const auto add = [&](auto... values) {
    ((hash = mix_hash(hash, static_cast<std::uint64_t>(values) + 1)), ...);
  };
  add(command.intervals, command.escaped, command.unverified, command.unlisted_findings);
  // The values are left out: those that may be user data are replaced.
  for (const events::Finding& finding : command.findings) {
    add(finding.field, finding.severity, finding.direction, finding.cause, finding.index, finding.lba.value);
  }
  for (const events::CommandFinding& finding : command.command_findings) {
    add(finding.kind, finding.severity, finding.lba.value_or(pi::Lba{}).value);
  }
  return hash;
}

}  // namespace

void Proof::match(const events::Command& command, Fingerprints& own, Fingerprints& other) {
  const auto counterpart = other.extract(command.number);
  if (counterpart) {
    if (counterpart.mapped() != fingerprint(command)) note_change(command.number);
    return;
  }
  own.emplace(command.number, fingerprint(command));
  if (own.size() <= 4 * limits::outstanding_commands) return;
  if (&own == &expected_) note_change(own.begin()->first);
  own.erase(own.begin());
}

void Proof::note_change(events::CommandNumber number) {
  constexpr std::size_t most_named = 10;
  ++changed;
  first_changed.insert(std::ranges::lower_bound(first_changed, number), number);
  first_changed.resize(std::min(first_changed.size(), most_named));
}

void Proof::finish() {
  engine_.finish();
  expected_.merge(found_);
  for (const auto& [number, unmatched] : expected_) note_change(number);
}

}  // namespace t10pi::redact
