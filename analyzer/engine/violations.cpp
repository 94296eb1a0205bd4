#include "engine/violations.h"

#include <fmt/core.h>

#include "base/plural.h"
#include "engine/command_task.h"
#include "pi/check.h"

namespace t10pi::engine {
namespace {

using pi::ProtectionType;

std::string other_layout_hint(std::uint64_t length, std::uint64_t blocks) {
  if (length % blocks != 0) return {};
  for (const pi::Layout layout : layouts_for(length / blocks, {})) {
    if (!is_common(layout)) continue;
    return fmt::format(" (it would suit {}-byte blocks with {} each)", layout.block_length,
                       counted(layout.intervals_per_block, "tuple"));
  }
  return {};
}

}  // namespace

bool suits_type(const scsi::BlockCommand& command, ProtectionType type) {
  return type == ProtectionType::type2 ? command.has_tag_fields || command.protect.value_or(0) == 0
                                       : !command.has_tag_fields;
}

std::optional<Violation> find_cdb_violation(const scsi::BlockCommand& command,
                                            std::optional<ProtectionType> type, bool requires_protection) {
  const std::uint8_t protect = command.protect.value_or(0);
  if (type == ProtectionType::none && (protect != 0 || command.carries_pi())) {
    return Violation{
        CommandFindingKind::protect_on_unprotected_unit,
        fmt::format("{} asks for PI, but the unit is formatted without; the protect field must be 0. If "
                    "the unit was just formatted, the host's view is stale: rescan it",
                    command.name)};
  }
  if (pi::protect_codes.at(protect).reserved) {
    return Violation{
        CommandFindingKind::reserved_protect_code,
        fmt::format("{} has protect code {}, which is reserved; use 0 to 5", command.name, protect)};
  }
  if (!type) return std::nullopt;
  if (!suits_type(command, *type)) {
    return Violation{
        CommandFindingKind::wrong_cdb_for_type,
        type == ProtectionType::type2
            ? fmt::format("{} has protect code {} on a type 2 unit, which needs a 32-byte CDB with tag "
                          "fields for that",
                          command.name, protect)
            : fmt::format("{} is for type 2, but the unit is type {}; use a CDB of 10, 12 or 16 bytes",
                          command.name, static_cast<int>(*type))};
  }
  if (type != ProtectionType::none && command.out.xored && command.out.blocks != 0 && !command.out.has_pi) {
    return Violation{
        CommandFindingKind::protection_required,
        fmt::format("{} carries no PI, but the unit is formatted with it; XORPINFO must be 1", command.name)};
  }
  if (requires_protection && type != ProtectionType::none && protect == 0 && command.out.blocks != 0 &&
      command.changes_medium() && !command.out.xored) {
    return Violation{
        CommandFindingKind::protection_required,
        fmt::format("{} carries no PI, but RWWP is set; use a protect code from 1 to 5", command.name)};
  }
  return std::nullopt;
}

Violation short_transfer(std::uint64_t length, std::uint64_t blocks, pi::Layout layout) {
  const bool leaves_out_pi = length == blocks * layout.block_length;
  return {
      CommandFindingKind::transfer_length_mismatch,
      fmt::format("The transfer length of {} bytes {}; the initiator must give {} for {} with PI", length,
                  leaves_out_pi ? "leaves out the PI" : "is too short" + other_layout_hint(length, blocks),
                  blocks * layout.wire_block(), counted(blocks, "block"))};
}

void add_violation(Command& command, const Violation& violation, bool status_is_trusted) {
  const bool accepted = status_is_trusted && succeeded(command);
  std::string_view outcome = "The device's answer is not in the capture";
  if (status_is_trusted && command.status) {
    outcome = accepted ? "The device accepted it, and should not have" : "The device rightly refused it";
  }
  command.command_findings.push_back({.kind = violation.kind,
                                      .severity = accepted ? Severity::error : Severity::warning,
                                      .direction = command.direction.value_or(Direction::read),
                                      .lba = command.lba,
                                      .frame = command.end.frame,
                                      .message = fmt::format("{}. {}.", violation.what, outcome)});
}

}  // namespace t10pi::engine
