#include "model/rows.h"

#include <algorithm>

namespace t10pi::gui {
namespace {

audit::CommandFindingKind command_kind(Kind kind) {
  return static_cast<audit::CommandFindingKind>(kind.code - Kind::field_count);
}

}  // namespace

std::uint64_t CommandRow::last_lba() const {
  const std::uint64_t further = std::max(blocks, 1U) - 1;
  return lba + std::min(further, std::numeric_limits<std::uint64_t>::max() - lba);
}

bool CommandRow::describes(const audit::Command& command) const {
  return command.start.frame == frame && command.end.frame == end_frame && command.result == result &&
         command.lba.value_or(pi::Lba{}).value == lba;
}

std::string_view Kind::name() const {
  return is_field() ? audit::name(field()) : audit::name(command_kind(*this));
}

std::string_view Kind::title() const {
  return is_field() ? audit::title(field()) : audit::title(command_kind(*this));
}

audit::Result result_of(audit::Severity severity) {
  switch (severity) {
    case audit::Severity::note: return audit::Result::note;
    case audit::Severity::warning: return audit::Result::warning;
    case audit::Severity::error: break;
  }
  return audit::Result::error;
}

}  // namespace t10pi::gui
