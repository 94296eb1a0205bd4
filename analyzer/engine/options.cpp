#include "engine/options.h"

namespace t10pi::engine {

using units::FormatOverride;

FormatOverride Options::for_lun(std::uint64_t lun) const {
  const auto found = by_lun.find(lun);
  if (found == by_lun.end()) return all_units;
  const auto pick = [&](auto field) {
    return found->second.*field ? found->second.*field : all_units.*field;
  };
  return {pick(&FormatOverride::type),
          pick(&FormatOverride::block_length),
          pick(&FormatOverride::intervals_per_block),
          pick(&FormatOverride::tape_method),
          pick(&FormatOverride::ato),
          pick(&FormatOverride::metadata_length),
          pick(&FormatOverride::guard_bits),
          pick(&FormatOverride::pi_first)};
}

}  // namespace t10pi::engine
