#include "model/store.h"

#include <algorithm>

namespace t10pi::gui {

bool is_controller(const events::Device& device) {
  return is_nvme(device.transport) && (device.lun.bytes == 0 || device.lun.bytes == 0xFFFF'FFFF);
}

std::string Lane::name() const {
  return is_controller(device) ? "controller" : events::unit_name(device.lun, device.transport);
}

Index Store::find_command(events::CommandNumber number) const {
  const auto found = std::ranges::lower_bound(
      commands, number, {}, [](const CommandRow& row) { return std::uint64_t{row.number}; });
  return found != commands.end() && found->number == number ? static_cast<Index>(found - commands.begin())
                                                            : no_index;
}

}  // namespace t10pi::gui
