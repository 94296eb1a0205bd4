#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/frame.h"
#include "base/lun.h"
#include "pi/format.h"
#include "pi/tape_method.h"
#include "transport/protocol.h"

namespace t10pi::events {

using DeviceId = std::uint32_t;  // From 0, in order of appearance.
using UnitId = std::uint32_t;    // Likewise.

enum class DeviceKind : std::uint8_t { unknown, disk, tape, other };

// A logical unit, whatever its format. The strings come from the capture and may hold any bytes.
struct Device {
  DeviceId id = 0;
  Lun lun;
  transport::Protocol transport = transport::Protocol::iscsi;
  DeviceKind kind = DeviceKind::unknown;
  std::string initiator;            // iSCSI name or WWPN when the login was captured, else an address.
  std::string target;               // Likewise.
  std::string identifier;           // From VPD page 83h, such as "naa.6001405..."; may be empty.
  std::optional<bool> supports_pi;  // INQUIRY's PROTECT bit.
  std::optional<DeviceId> same_as;  // Set once this proves to be another path to an earlier device.
};

// One initiator's login to one target. The strings come from the capture.
struct Login {
  std::uint64_t nexus = 0;
  std::string_view initiator;
  std::string_view target;
  std::string_view port;  // An iSCSI portal group; may be empty.
};

enum class Source : std::uint8_t { observed, inferred, user };

// One format of one device. A tape is listed only for I/O with protection.
struct Unit {
  UnitId id = 0;
  DeviceId device = 0;
  Lun lun;
  transport::Protocol transport = transport::Protocol::iscsi;
  std::optional<pi::TapeMethod> tape_method;  // Set for tape, which has none of the next three.
  std::optional<pi::ProtectionType> type;     // Each is empty where it cannot be told.
  std::optional<std::uint32_t> block_length;
  std::optional<std::uint32_t> intervals_per_block;  // 0 without PI.
  std::optional<std::uint16_t> metadata_length;      // These four as in pi::Format: empty for SCSI.
  std::optional<std::uint8_t> guard_bits;
  std::optional<bool> pi_first;
  std::optional<std::uint8_t> storage_tag_bits;
  Source source = Source::observed;
  FrameNumber learned_in = 0;  // 0 for the user's word.
  std::string_view basis;      // "READ CAPACITY (16)", "guards that verify, and tags that equal the LBA"
  std::optional<std::uint64_t> first_lba;  // Of a dump of a disk.
  std::string_view first_lba_basis;        // "from the tags"

  static Unit of(const pi::Format& format);
  [[nodiscard]] pi::Format format() const;
  [[nodiscard]] std::string format_text() const;  // "type 2, 4096-byte blocks of 8 intervals"
  bool operator==(const Unit&) const = default;
};

std::string unit_name(Lun lun, transport::Protocol protocol);  // "LUN 0", "namespace 1"
std::string_view name(DeviceKind kind);
std::string_view name(Source source);

}  // namespace t10pi::events
