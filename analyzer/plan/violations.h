#pragma once

#include <optional>
#include <string>

#include "block/request.h"
#include "events/command.h"
#include "pi/format.h"

// Commands that break the rules of protection, whatever their data.
namespace t10pi::plan {

struct Violation {
  events::CommandFindingKind kind;
  std::string what;  // What is wrong, then what would be right; no full stop.
};

// These two take what the user or discovery data says: an inference is no ground for a violation.
std::optional<Violation> find_cdb_violation(const block::Request& command,
                                            std::optional<pi::ProtectionType> type, bool requires_protection);
std::optional<Violation> find_format_violation(const pi::Format& declared);

Violation short_transfer(std::uint64_t length, std::uint64_t blocks, const pi::Layout& layout);

}  // namespace t10pi::plan
