#include "model/store.h"

#include <algorithm>

namespace t10pi::gui {

Index Store::find_command(events::CommandNumber number) const {
  const auto found = std::ranges::lower_bound(
      commands, number, {}, [](const CommandRow& row) { return std::uint64_t{row.number}; });
  return found != commands.end() && found->number == number ? static_cast<Index>(found - commands.begin())
                                                            : no_index;
}

}  // namespace t10pi::gui
