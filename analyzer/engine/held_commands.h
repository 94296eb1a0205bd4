#pragma once

#include <map>
#include <memory>
#include <vector>

#include "base/range_set.h"
#include "events/finding.h"
#include "events/unit.h"

namespace t10pi::engine {

using namespace t10pi::events;

class DiskTask;
struct DeviceState;

// The commands whose data waits for their device's format to be inferred, so that the evidence of later
// commands also serves the first.
class HeldCommands {
 public:
  HeldCommands();
  ~HeldCommands();
  HeldCommands(const HeldCommands&) = delete;
  HeldCommands& operator=(const HeldCommands&) = delete;

  // The task now holds this many more bytes.
  void on_data_held(DiskTask& task, std::size_t bytes);
  // Takes over a task that has ended with data held.
  void on_ended(std::unique_ptr<DiskTask> task);

  // Checks what waits for the device with the evidence there is. What cannot be checked is unverified.
  void release(DeviceState& device);
  void release_all();

  // Whether a write that the ledger has yet to see may have reached these blocks of `reader` by another path.
  [[nodiscard]] bool hides_write(const DeviceState& reader, Range lbas) const;

 private:
  struct Waiting {
    std::shared_ptr<DeviceState> device;
    std::map<CommandNumber, DiskTask*> open;
    std::vector<std::unique_ptr<DiskTask>> ended;  // In the order they ended.
    std::size_t bytes = 0;
  };

  void keep_to_limits(DeviceState& device);

  std::map<DeviceId, Waiting> waiting_;
  std::size_t bytes_ = 0;
};

}  // namespace t10pi::engine
