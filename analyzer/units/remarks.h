#pragma once

#include <cstdint>
#include <string>

#include "base/warning.h"

namespace t10pi::units {

// A warning that is given once for each format of a unit.
struct Remark {
  enum class Topic : std::uint8_t {
    option_conflict,
    unknown_type,
    unknown_ato,
    unknown_app_tags,
    unknown_storage_tags,
    illegal_interval,
    vendor_method,
    odd_length,
  };

  Topic topic;
  WarningKind kind;
  std::string message;
};

// The topics that have been raised.
class Remarks {
 public:
  [[nodiscard]] bool has(Remark::Topic topic) const { return (raised_ & bit_of(topic)) != 0; }
  // False if it was raised before.
  bool raise(Remark::Topic topic) {
    const bool is_new = !has(topic);
    raised_ |= bit_of(topic);
    return is_new;
  }

 private:
  static unsigned bit_of(Remark::Topic topic) { return 1U << static_cast<unsigned>(topic); }

  unsigned raised_ = 0;
};

}  // namespace t10pi::units
