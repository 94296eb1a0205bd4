#pragma once

#include <array>
#include <optional>

#include "base/frame.h"
#include "scsi/settings.h"

namespace t10pi::units {

// What tape blocks of one kind have shown since their path's settings last changed.
struct TapeEvidence {
  std::optional<pi::TapeMethod> inferred;
  FrameNumber inferred_in = 0;
  std::uint64_t unproven_blocks = 0;       // They passed while it was not known whether they had a CRC.
  std::uint64_t presumed_bare_blocks = 0;  // Of those, the ones whose commands count as unprotected.
  std::uint64_t presumed_bare_commands = 0;
  bool is_doubted = false;  // A command that the capture lacks may have changed the settings.
  bool any_verified = false;
  bool last_verified = false;
};

// A drive's logical block protection on one path: sure where the page was shown, else as its blocks suggest.
class TapeSettings {
 public:
  void show(const scsi::BlockProtection& page, FrameNumber frame) {
    for (TapeEvidence& each : evidence_) each.is_doubted = false;
    if (page == page_) return;
    *this = {};
    page_ = page;
    shown_in_ = frame;
  }

  void doubt() {
    for (TapeEvidence& each : evidence_) each.is_doubted = true;
  }

  [[nodiscard]] const std::optional<scsi::BlockProtection>& page() const { return page_; }
  [[nodiscard]] FrameNumber shown_in() const { return shown_in_; }
  TapeEvidence& evidence(scsi::LbpSwitch which) { return evidence_.at(static_cast<std::size_t>(which)); }
  [[nodiscard]] const TapeEvidence& evidence(scsi::LbpSwitch which) const {
    return evidence_.at(static_cast<std::size_t>(which));
  }

 private:
  std::optional<scsi::BlockProtection> page_;
  FrameNumber shown_in_ = 0;
  std::array<TapeEvidence, 3> evidence_;
};

}  // namespace t10pi::units
