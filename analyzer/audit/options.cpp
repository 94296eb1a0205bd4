#include "audit/options.h"

#include <bit>

#include "scsi/format.h"

namespace t10pi::audit {

std::optional<std::string> FormatOverride::problem() const {
  constexpr std::uint32_t most_intervals = 1U << 15U;
  if (block_length == 0U) return "the block length must be above 0";
  if (intervals_per_block &&
      (!std::has_single_bit(*intervals_per_block) || *intervals_per_block > most_intervals)) {
    return "the intervals per block must be a power of two, from 1 to " + std::to_string(most_intervals);
  }
  if (tape_method == pi::TapeMethod::vendor) return "a vendor's tape method cannot be checked";
  const std::string problem = scsi::interval_problem({type, block_length, intervals_per_block});
  return problem.empty() ? std::nullopt : std::optional(problem);
}

FormatOverride Options::for_lun(std::uint64_t lun) const {
  const auto found = by_lun.find(lun);
  if (found == by_lun.end()) return all_units;
  const auto pick = [&](auto field) {
    return found->second.*field ? found->second.*field : all_units.*field;
  };
  return {pick(&FormatOverride::type), pick(&FormatOverride::block_length),
          pick(&FormatOverride::intervals_per_block), pick(&FormatOverride::tape_method),
          pick(&FormatOverride::ato)};
}

}  // namespace t10pi::audit
