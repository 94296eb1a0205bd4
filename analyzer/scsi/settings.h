#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "pi/tape_method.h"
#include "scsi/discovery.h"
#include "scsi/tape_command.h"

namespace t10pi::scsi {

// From VPD page 86h. A field is empty until the capture shows it.
struct DeviceChecks {
  std::optional<bool> guard;
  std::optional<bool> app_tag;
  std::optional<bool> ref_tag;
  std::optional<bool> honours_write_escapes;     // NO_PI_CHK
  std::optional<bool> allows_intervals;          // P_I_I_SUP
  std::optional<std::uint32_t> supported_types;  // SPT

  void learn(const Discovery& found);
};

// From the Control and Application Tag mode pages.
struct ControlSettings {
  std::optional<bool> ato;
  bool atmpe = false;
  bool rwwp = false;
  bool dpicz = false;
  std::shared_ptr<const std::vector<pi::AppTagRange>> app_tag_ranges;  // Commands in flight keep theirs.

  void learn(const Discovery& found);
};

// From the Control Data Protection mode page.
struct BlockProtection {
  std::optional<pi::TapeMethod> method;  // Empty when it is off.
  std::uint8_t method_code = 0;
  std::array<bool, 3> switches{};

  // Nothing unless the page is there, as far as its switches.
  static std::optional<BlockProtection> from(const Discovery& found);
  // What is illegal about the page, and what would be right; empty if nothing is.
  static std::string problem(const Discovery& found);
  [[nodiscard]] bool applies_to(LbpSwitch which) const {
    return method && switches[static_cast<std::size_t>(which)];
  }
  bool operator==(const BlockProtection&) const = default;
};

}  // namespace t10pi::scsi
