#include "units/format_inference.h"

namespace t10pi::units {
namespace {

constexpr std::uint64_t votes_for_type1 = 3;

}  // namespace

void FormatInference::weigh_layout(const check::Probe& probe) {
  if (format_.layout() || probe.intervals == 0) return;
  // One guard in 65536 matches by chance, so many failures need more matches against them.
  const std::uint64_t needed =
      (pi::is_common(probe.layout) || suggested_ == probe.layout ? 1 : 2) + probe.failures / 64;
  if (probe.matches >= needed) {
    adopt(probe.layout);
  } else if (probe.matches != 0) {
    suggested_ = probe.layout;
  } else if (probe.failures == 0 && pi::is_common(probe.layout)) {
    unrefuted_ = probe.layout;
  }
}

void FormatInference::weigh_type(const block::Request& command, check::TagTally::Vote vote) {
  if (format_.type) return;
  // NVMe refuses to check the reference tags of type 3, and wants the LBA for those of type 1.
  const bool checks_own_tags = command.always_tagged && command.duties.ref_tag == pi::Duty::must &&
                               vote == check::TagTally::Vote::as_commanded;
  if (command.has_tag_fields || checks_own_tags) {
    if (checks_own_tags) type_basis_ = "transfer lengths, and tags that equal the command's";
    format_.type = pi::ProtectionType::type2;
    return;
  }
  equal_lba_ += vote == check::TagTally::Vote::equal_lba;
  other_ += vote >= check::TagTally::Vote::as_commanded;
  if (equal_lba_ >= votes_for_type1 && equal_lba_ >= 2 * other_) {
    format_.type = pi::ProtectionType::type1;
  }
}

void FormatInference::note_failed_ref_tag(const block::Request& command) {
  if (format_.type) return;
  const bool has_own_tag = command.tags && static_cast<std::uint32_t>(command.tags->initial.low) !=
                                               static_cast<std::uint32_t>(command.lba.value);
  format_.type =
      command.has_tag_fields || has_own_tag ? pi::ProtectionType::type2 : pi::ProtectionType::type1;
  type_basis_ = "transfer lengths, and a device that checks reference tags";
}

void FormatInference::conclude() {
  if (!format_.layout() && unrefuted_) adopt(*unrefuted_);
  if (format_.type || gave_up_on_type_) return;
  // Other tags may be type 1 gone wrong, or type 3; a tie must not raise an alarm.
  if (equal_lba_ > other_) format_.type = pi::ProtectionType::type1;
  gave_up_on_type_ = !format_.type;
}

std::string_view FormatInference::basis() const {
  if (!type_basis_.empty()) return type_basis_;
  if (format_.type == pi::ProtectionType::type1) return "transfer lengths, and tags that equal the LBA";

  if (format_.type == pi::ProtectionType::type2) return "transfer lengths, and 32-byte CDBs";
  return format_.layout() ? "transfer lengths, and guards that verify" : "transfer lengths";
}

}  // namespace t10pi::units
