#include "transport/iser/write_addressing.h"

#include <algorithm>

namespace t10pi::transport::iser {

std::optional<std::uint64_t> WriteAddressing::locate(Range range, std::uint64_t total, Unsolicited sent,
                                                     bool is_first) {
  std::optional<std::uint64_t> unsolicited;
  if (sent.is_complete) {
    unsolicited = sent.length;
  } else if (first_burst) {
    unsolicited = std::max(sent.length, *first_burst);
  }
  if (unsolicited == 0) return range.begin;

  // No target fetches what it was sent, or what lies beyond the data.
  const std::uint64_t least = unsolicited.value_or(std::max<std::uint64_t>(sent.length, 1));
  const bool may_count_from_first_byte = range.begin >= least;
  const bool may_count_from_solicited = range.end + least <= total;
  if (!may_count_from_first_byte && !may_count_from_solicited) return std::nullopt;
  if (may_count_from_first_byte != may_count_from_solicited) {
    base_ = may_count_from_first_byte ? Base::first_byte : Base::first_solicited_byte;
  } else if (base_ == Base::unknown && is_first && range.begin == unsolicited) {
    base_ = Base::first_byte;
  }

  if (base_ == Base::first_byte) return range.begin;
  if (base_ == Base::unknown || !unsolicited) return std::nullopt;
  return *unsolicited + range.begin;
}

}  // namespace t10pi::transport::iser
