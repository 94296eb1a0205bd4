#include "engine/attention.h"

#include <utility>

namespace t10pi::engine {
namespace {

constexpr std::uint8_t format_corrupted = 0x31;

void distrust_format(Workspace& work, DeviceState& device) {
  work.held.release(device);
  device.forget_format();
  work.ledger.forget(*device.space, Ledger::all_blocks);
}

void distrust_modes(Path& path) {
  path.device->control = {};
  path.device->selected_block_length.reset();
  path.set_protection(std::nullopt, 0);
}

bool is_app_tag_failure(const scsi::Sense& sense) { return sense.is_protection_error() && sense.ascq == 2; }

// Each path is told once of a change that another made. If the capture showed that change, all is known.
bool is_news(std::uint64_t& known, std::uint64_t changes) { return std::exchange(known, changes) == changes; }

}  // namespace

bool bears_on_state(const scsi::Sense& sense) {
  return sense.key == scsi::sense_key::unit_attention || sense.asc == format_corrupted ||
         is_app_tag_failure(sense);
}

void heed_sense(Workspace& work, Path& path, const scsi::Sense& sense) {
  DeviceState& device = *path.device;
  if (sense.deferred)
    work.ledger.forget(*device.space, Ledger::all_blocks);  // An acknowledged write may have failed.
  if (sense.asc == format_corrupted) distrust_format(work, device);
  // A device checks application tags only if the host owns them.
  if (is_app_tag_failure(sense) && !device.control.ato) device.control.ato = true;
  if (sense.key != scsi::sense_key::unit_attention) return;

  const unsigned code = unsigned{sense.asc} << 8U | sense.ascq;
  if (code == 0x2800 || (code == 0x2A09 && is_news(path.format_changes_known, device.format_changes))) {
    distrust_format(work, device);
  } else if (sense.asc == 0x29 || (code == 0x2A01 && is_news(path.mode_changes_known, device.mode_changes))) {
    distrust_modes(path);
    // Losing power loses a write cache, which is no fault.
    if (code == 0x2900 || code == 0x2901) work.ledger.forget(*device.space, Ledger::all_blocks);
  } else if (code == 0x3F01 || code == 0x3F03) {
    device.checks = {};
  } else if (code == 0x3F05 || code == 0x3F0E) {  // The LUN may name another logical unit now.
    device.checks = {};
    distrust_format(work, device);
  }
}

}  // namespace t10pi::engine
