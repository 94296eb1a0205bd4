#pragma once

#include <memory>
#include <string>

#include "base/lru_map.h"
#include "engine/device_state.h"
#include "events/sink.h"
#include "transport/events.h"

namespace t10pi::engine {

using namespace t10pi::events;

// Knows which logical unit each path leads to, and tells the sink of devices and their formats.
class Devices {
 public:
  Devices(const Options& options, Sink& sink, Ledger& ledger)
      : options_(options), sink_(sink), ledger_(ledger) {}

  std::shared_ptr<Path> path(const transport::Nexus& nexus, Lun lun, Moment now);
  // Takes the identifier from VPD page 83h. The path may turn out to lead to another device than it seemed.
  void identify(Path& path, std::uint64_t nexus, const std::string& identifier);
  void set_kind(DeviceState& device, DeviceKind kind, bool is_certain);
  void announce(const DeviceState& device) { sink_.on_device(device.info); }

  void note_write(DeviceState& device);
  // Whether two devices that were written to could be one, for all that the capture shows of their identity.
  [[nodiscard]] bool writers_may_be_one() const { return writers_ > 1 && has_anonymous_writer_; }

  // The unit under which to list I/O that uses this format.
  UnitId disk_unit(DeviceState& device, const scsi::Format& format, bool carries_pi, Moment now);
  UnitId tape_unit(DeviceState& device, pi::TapeMethod method, Source source, FrameNumber learned_in);

 private:
  std::shared_ptr<DeviceState> new_device(Device info, std::shared_ptr<Ledger::Space> space);
  void merge(Path& path, const std::shared_ptr<DeviceState>& known);
  UnitId list(DeviceState& device, Unit unit, bool replaces_latest);
  void warn_of_conflict(DeviceState& device, Moment now);

  const Options& options_;
  Sink& sink_;
  Ledger& ledger_;
  LruMap<PairKey, std::shared_ptr<Path>, PairHash> paths_;  // By nexus and LUN.
  LruMap<std::string, std::shared_ptr<DeviceState>> by_path_name_;
  LruMap<std::string, std::shared_ptr<DeviceState>> by_identifier_;
  LruMap<std::string, std::shared_ptr<Ledger::Space>> spaces_;  // By target name and LUN.
  DeviceId device_count_ = 0;
  UnitId unit_count_ = 0;
  std::uint64_t space_count_ = 0;
  std::uint64_t writers_ = 0;
  bool has_anonymous_writer_ = false;
  bool warned_of_paths_ = false;
};

}  // namespace t10pi::engine
