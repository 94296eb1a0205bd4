#include "engine/device_state.h"

namespace t10pi::engine {

scsi::Format DeviceState::known_format() const {
  scsi::Format format = declared_format().or_else(inference.format());
  if (format.type == pi::ProtectionType::type1 && !format.intervals_per_block) format.intervals_per_block = 1;
  return format;
}

void DeviceState::observe_format(ObservedFormat shown) {
  if (shown.format.contradicts(observed.format)) forget_format();
  if (shown.format.contradicts(inference.format())) {
    inference = {};
    unit_is_outdated = true;
  }
  // A reply that adds nothing, such as READ CAPACITY (10) after (16), leaves the credit where it is.
  shown.format = shown.format.or_else(observed.format);
  if (shown.format != observed.format) observed = shown;
}

void DeviceState::forget_format() {
  observed = {};
  inference = {};
  recent = {};
  unit_is_outdated = true;
  reported = {};
}

void Path::set_protection(std::optional<scsi::BlockProtection> page, FrameNumber frame) {
  if (page && page == protection) return;
  protection = page;
  protection_shown_in = frame;
  tape_evidence = {};
}

}  // namespace t10pi::engine
