#include "units/format_override.h"

#include <bit>

namespace t10pi::units {

std::optional<std::string> FormatOverride::problem() const {
  constexpr std::uint32_t most_intervals = 1U << 15U;
  if (block_length == 0U) return "the block length must be above 0";
  if (intervals_per_block &&
      (!std::has_single_bit(*intervals_per_block) || *intervals_per_block > most_intervals)) {
    return "the intervals per block must be a power of two, from 1 to " + std::to_string(most_intervals);
  }
  if (guard_bits && guard_bits != 16 && guard_bits != 32 && guard_bits != 64)
    return "a guard has 16, 32 or 64 bits";
  if (const pi::TupleFormat tuple = disk().tuple(); !tuple.legal())
    return "the metadata must have room for the PI, which takes " + std::to_string(tuple.size()) + " bytes";
  if (tape_method == pi::TapeMethod::vendor) return "a vendor's tape method cannot be checked";
  const std::string problem = pi::interval_problem(disk());
  return problem.empty() ? std::nullopt : std::optional(problem);
}

}  // namespace t10pi::units
