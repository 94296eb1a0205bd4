#pragma once

#include <bitset>
#include <map>
#include <set>

#include "scan/aliases.h"
#include "scan/transfer.h"

namespace t10pi::redact {

// What must be known of the whole capture before any of it is replaced, since a block must get the same
// filler every time.
class Evidence {
 public:
  void note(const events::Device& device) { aliases_.note(device); }
  void note(const scan::WholeCommand& whole);

  // Whether some finding has this cause, for data with this CRC.
  [[nodiscard]] bool blames(causes::Cause cause, std::uint64_t crc) const {
    return blamed_.contains({cause, crc});
  }
  // Whether some tuple whose guard verifies has it.
  [[nodiscard]] bool is_familiar_app_tag(std::uint16_t tag) const { return app_tags_[tag]; }
  // The latest protected interval of the device, on any path; null if it had none.
  [[nodiscard]] const events::Interval* typical_interval(events::DeviceId device) const;

 private:
  scan::Aliases aliases_;
  std::set<std::pair<causes::Cause, std::uint64_t>> blamed_;
  std::bitset<65536> app_tags_;
  std::map<events::DeviceId, events::Interval> typical_;
};

}  // namespace t10pi::redact
