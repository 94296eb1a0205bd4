#include "plan/violations.h"

#include <fmt/core.h>

#include "base/plural.h"
#include "pi/check.h"

namespace t10pi::plan {
namespace {

using events::CommandFindingKind;
using pi::ProtectionType;

std::string other_layout_hint(std::uint64_t length, std::uint64_t blocks) {
  if (length % blocks != 0) return {};
  for (const pi::Layout& layout : pi::layouts_for(length / blocks, {})) {
    if (!pi::is_common(layout)) continue;
    return fmt::format(" (it would suit {}-byte blocks with {} each)", layout.block_length,
                       counted(layout.intervals_per_block, "tuple"));
  }
  return {};
}

}  // namespace

std::optional<Violation> find_cdb_violation(const block::Request& command, std::optional<ProtectionType> type,
                                            bool requires_protection) {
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
  if (!command.suits(*type)) {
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

std::optional<Violation> find_format_violation(const pi::Format& declared) {
  const std::string problem = pi::interval_problem(declared);
  if (problem.empty()) return std::nullopt;
  return Violation{CommandFindingKind::illegal_interval, "The unit's format is illegal: " + problem};
}

std::optional<Violation> suspect_type2(const block::Request& command, const block::Reply& reply,
                                       const pi::Format& known) {
  const bool is_everyday =
      command.operation == block::Operation::read || command.operation == block::Operation::write;
  if (!reply.is_unknown_command || !is_everyday || command.suits(ProtectionType::type2) ||
      known.type.value_or(ProtectionType::type2) != ProtectionType::type2)
    return std::nullopt;
  return Violation{CommandFindingKind::wrong_cdb_for_type,
                   fmt::format("{} with protect code {} is an unknown command to the unit, which suggests "
                               "type 2; that needs a 32-byte CDB with tag fields for PI",
                               command.name, *command.protect)};
}

Violation wrong_direction(const block::Request& command, std::uint64_t length) {
  return {CommandFindingKind::transfer_length_mismatch,
          fmt::format("The transport's flags announce {} in the wrong direction for {}; the initiator must "
                      "set the other flag",
                      counted(length, "byte"), command.name),
          Violation::Blame::none};
}

Violation short_transfer(std::uint64_t length, std::uint64_t blocks, const pi::Layout& layout) {
  const bool leaves_out_pi = length == blocks * layout.block_length;
  const std::string fault =
      leaves_out_pi ? "leaves out the PI" : "is too short" + other_layout_hint(length, blocks);
  return {CommandFindingKind::transfer_length_mismatch,
          fmt::format("{}; the initiator must give {} for {} with PI",
                      length == 0 ? "The command announces no transfer"
                                  : fmt::format("The transfer length of {} bytes {}", length, fault),
                      blocks * layout.wire_block(), counted(blocks, "block")),
          Violation::Blame::silence};
}

}  // namespace t10pi::plan
