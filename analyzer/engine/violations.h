#pragma once

#include <optional>
#include <string>

#include "events/command.h"
#include "scsi/block_command.h"
#include "scsi/format.h"

// Commands that break the rules of protection, whatever their data.
namespace t10pi::engine {

using namespace t10pi::events;

struct Violation {
  CommandFindingKind kind;
  std::string what;  // What is wrong, then what would be right; no full stop.
};

// Whether the form of the CDB suits a unit of this type.
bool suits_type(const scsi::BlockCommand& command, pi::ProtectionType type);

// `type` is what the user or discovery data says: an inference is no ground for a violation.
std::optional<Violation> find_cdb_violation(const scsi::BlockCommand& command,
                                            std::optional<pi::ProtectionType> type, bool requires_protection);

Violation short_transfer(std::uint64_t length, std::uint64_t blocks, pi::Layout layout);

// An error if the device carried the command out, else a warning.
void add_violation(Command& command, const Violation& violation, bool status_is_trusted);

}  // namespace t10pi::engine
