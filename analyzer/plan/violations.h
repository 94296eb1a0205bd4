#pragma once

#include <optional>
#include <string>

#include "block/reply.h"
#include "block/request.h"
#include "events/command.h"
#include "pi/format.h"

// Commands that break the rules of protection, whatever their data.
namespace t10pi::plan {

struct Violation {
  events::CommandFindingKind kind;
  std::string what;  // What is wrong, then what would be right; no full stop.
  // Whether a device that carries the command out is at fault: always, unless it reports an overflow, or
  // never.
  enum class Blame : std::uint8_t { acceptance, silence, none } blame = Blame::acceptance;
};

// These two take what the user or discovery data says: an inference is no ground for a violation.
std::optional<Violation> find_cdb_violation(const block::Request& command,
                                            std::optional<pi::ProtectionType> type, bool requires_protection);
std::optional<Violation> find_format_violation(const pi::Format& declared);

// For a unit whose type is not known: a protected command without tag fields that it does not know.
std::optional<Violation> suspect_type2(const block::Request& command, const block::Reply& reply,
                                       const pi::Format& known);

Violation wrong_direction(const block::Request& command, std::uint64_t length);
Violation short_transfer(std::uint64_t length, std::uint64_t blocks, const pi::Layout& layout);

}  // namespace t10pi::plan
