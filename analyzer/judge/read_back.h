#pragma once

#include <span>

#include "block/reply.h"
#include "block/request.h"
#include "events/command.h"
#include "judge/premises.h"
#include "ledger/differences.h"

// What a write leaves in the blocks, and what it means if a read finds something else there.
namespace t10pi::judge {

inline constexpr std::string_view lost_frames_may_hide_a_write =
    "so are frames of the capture, which may hide a later write";

enum class Effect : std::uint8_t { none, stored, maybe_stored, unknown };

Effect effect_of_write(const block::Request& request, const block::Reply& reply, const Premises& premises);

// Adds a stale_read or read_differs to `read` for each difference.
void judge_differences(std::span<const ledger::Difference> differences, const Premises& premises,
                       events::Command& read);
// For a read whose premises have changed since.
void judge_again(const Premises& premises, events::Command& read);

}  // namespace t10pi::judge
