#pragma once

#include <optional>
#include <span>

#include "block/request.h"
#include "judge/evidence.h"
#include "ledger/differences.h"
#include "ledger/recent.h"

// What a write leaves in the blocks, and what it means if a read finds something else there.
namespace t10pi::judge {

enum class Effect : std::uint8_t { none, stored, maybe_stored, unknown };

Effect effect_of_write(const block::Request& request, const Evidence& evidence, const Premises& premises);

// Adds a command finding to `read` for each difference. Without PI to vouch for a block, any is an error.
void judge_differences(std::span<const ledger::Difference> differences, bool has_pi, events::Command& read);
// Lowers or drops those findings, as far as their premises are in doubt.
void weigh_differences(const Premises& premises, events::Command& read);

// Tells a read that failed of the command that discarded its blocks.
void cite_erasure(const ledger::Recent& recent, Range lbas, events::Command& read);

}  // namespace t10pi::judge
