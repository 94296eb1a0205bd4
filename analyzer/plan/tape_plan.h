#pragma once

#include <optional>

#include "pi/tape_crc.h"
#include "plan/violations.h"
#include "scsi/tape_command.h"
#include "units/remarks.h"
#include "units/tape_settings.h"

namespace t10pi::plan {

// Nothing in a tape command shows whether its blocks carry a CRC, so that may stay open until one verifies.
enum class Protection : std::uint8_t { off, possible, on };

struct TapePlan {
  Protection protection = Protection::off;
  pi::TapeMethod method = pi::TapeMethod::crc32c;
  events::Source source = events::Source::observed;
  std::uint64_t block_size = 0;  // With the CRC.
  bool block_size_is_doubtful = false;
  std::optional<Violation> violation;
  std::optional<units::Remark> remark;
};

struct TapeInputs {
  Lun lun;
  const scsi::TapeCommand& tape;
  std::uint64_t length = 0;  // As the transport announced it.
  const units::TapeSettings& settings;
  std::optional<pi::TapeMethod> users_method;
  std::uint32_t fixed_length = 0;  // From the mode block descriptor; 0 if none is known.
};

TapePlan plan_tape(const TapeInputs& in);
// For a plan whose protection is open: the method that this block proves to be on, if any.
std::optional<pi::TapeMethod> method_shown_by(const pi::TapeBlockCursor& block, const TapePlan& plan);
// For a block that fails both, where it is known only that the drive wants one. None if it would be a guess.
std::optional<pi::TapeMethod> method_to_judge_by(const pi::TapeBlockCursor& block, pi::TapeMethod usual);

}  // namespace t10pi::plan
