#pragma once

#include <map>

#include "events/unit.h"

namespace t10pi::scan {

// Which devices have proved to be paths to one logical unit.
class Aliases {
 public:
  void note(const events::Device& device) {
    if (device.same_as && *device.same_as < device.id) same_as_[device.id] = *device.same_as;
  }

  [[nodiscard]] events::DeviceId first_path_to(events::DeviceId device) const {
    while (same_as_.contains(device)) device = same_as_.at(device);
    return device;
  }

  [[nodiscard]] bool same(events::DeviceId one, events::DeviceId other) const {
    return first_path_to(one) == first_path_to(other);
  }

 private:
  std::map<events::DeviceId, events::DeviceId> same_as_;
};

}  // namespace t10pi::scan
