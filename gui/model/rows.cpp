#include "model/rows.h"

#include <algorithm>

namespace t10pi::gui {
namespace {

events::CommandFindingKind command_kind(Kind kind) {
  return static_cast<events::CommandFindingKind>(kind.code - Kind::field_count);
}

}  // namespace

std::uint64_t CommandRow::last_lba() const {
  const std::uint64_t further = std::max(blocks, 1U) - 1;
  return lba + std::min(further, std::numeric_limits<std::uint64_t>::max() - lba);
}

bool CommandRow::describes(const events::Command& command) const {
  return command.start.frame == frame && command.end.frame == end_frame && command.result == result &&
         command.lba.value_or(pi::Lba{}).value == lba;
}

std::string_view Kind::name() const {
  return is_field() ? events::name(field()) : events::name(command_kind(*this));
}

std::string_view Kind::title() const {
  return is_field() ? events::title(field()) : events::title(command_kind(*this));
}

events::Result result_of(events::Severity severity) {
  switch (severity) {
    case events::Severity::note: return events::Result::note;
    case events::Severity::warning: return events::Result::warning;
    case events::Severity::error: break;
  }
  return events::Result::error;
}

}  // namespace t10pi::gui
