#pragma once

#include <array>
#include <memory>
#include <optional>

#include "ledger/ledger.h"
#include "ledger/recent.h"
#include "scsi/settings.h"
#include "units/authorship.h"
#include "units/disk_format.h"
#include "units/format_override.h"
#include "units/remarks.h"

namespace t10pi::units {

struct Path;

// How a unit was last listed for the sink.
struct Listing {
  std::optional<events::Unit> latest;
  std::uint64_t generation = 0;  // Of the DiskFormat.
  bool has_checked_pi = false;
};

// The changes that the capture showed, so that the unit attentions which they cause surprise no path.
struct ChangeCounts {
  std::uint64_t formats = 0;
  std::uint64_t modes = 0;
};

// What is known of one logical unit, through all paths to it. Each stage is given the parts that it needs.
struct LogicalUnit {
  events::Device info;
  FormatOverride user;
  std::shared_ptr<ledger::Ledger::Space> space;
  DiskFormat disk{user.disk(), is_nvme(info.transport)};

  std::uint64_t identified_on = 0;  // The nexus that gave its identifier.
  std::vector<std::weak_ptr<Path>> logins;
  Authorship authorship;
  bool may_be_several = false;  // NVMe queues without their Connect are only presumed to be one controller.
  std::uint64_t holes_known = 0;
  std::string format_shown_by;  // A target port.
  bool has_lun_in_cdb = false;  // As in SCSI-2, where the protect field is now.

  scsi::DeviceChecks checks;
  scsi::ControlSettings control;
  // From the mode block descriptor: a disk's length after the next FORMAT UNIT, or a tape's fixed length.
  std::optional<std::uint32_t> selected_block_length;
  std::uint64_t storage_tag_mask = ~std::uint64_t{0};
  // The Moment::order() of its format's latest change. Connections are not read in step, so a command that
  // began before it may still be to come.
  std::uint64_t format_changed_at = 0;
  bool uses_storage_tags = false;  // A command asked for one to be checked.
  ChangeCounts changes;

  ledger::Recent recent;
  std::array<std::uint64_t, 2> tape_blocks{};  // Protected ones so far, by Direction.
  Listing listing;
  Remarks remarks;

  [[nodiscard]] std::optional<bool> ato() const { return user.ato ? user.ato : control.ato; }
  void observe_format(const ObservedFormat& shown) {
    if (shown.format.contradicts(disk.observed().format)) forget_format();
    disk.observe(shown);
  }
  void forget_format() {
    disk.forget();
    recent = {};
    remarks = {};
  }
  // A command that the capture lacks may have changed them.
  void doubt_settings() {
    disk.doubt();
    control.ato.reset();
    control.rwwp = false;
    selected_block_length.reset();
  }
  void forget_modes() {
    control = {};
    selected_block_length.reset();
  }
};

}  // namespace t10pi::units
