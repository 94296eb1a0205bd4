#include "events/unit.h"

namespace t10pi::events {

Unit Unit::of(const pi::Format& format) {
  return {.type = format.type,
          .block_length = format.block_length,
          .intervals_per_block = format.type == pi::ProtectionType::none ? 0 : format.intervals_per_block,
          .metadata_length = format.metadata_length,
          .guard_bits = format.guard_bits,
          .pi_first = format.pi_first,
          .storage_tag_bits = format.storage_tag_bits};
}

pi::Format Unit::format() const {
  return {type,
          block_length,
          intervals_per_block == 0U ? std::nullopt : intervals_per_block,
          metadata_length,
          guard_bits,
          pi_first,
          storage_tag_bits};
}

std::string unit_name(Lun lun, transport::Protocol protocol) {
  if (protocol == transport::Protocol::file) return "the dump";
  return is_nvme(protocol) ? "namespace " + std::to_string(lun.bytes) : "LUN " + lun.text();
}

std::string Unit::format_text() const {
  if (!tape_method) return format().text();
  switch (*tape_method) {
    case pi::TapeMethod::rs_crc: return "tape, Reed-Solomon CRC";
    case pi::TapeMethod::crc32c: return "tape, CRC32C";
    case pi::TapeMethod::vendor: break;
  }
  return "tape, a vendor's method";
}

std::string_view name(DeviceKind kind) {
  switch (kind) {
    case DeviceKind::unknown: return "unknown";
    case DeviceKind::disk: return "disk";
    case DeviceKind::tape: return "tape";
    case DeviceKind::other: return "other";
  }
  return {};
}

std::string_view name(Source source) {
  switch (source) {
    case Source::observed: return "observed";
    case Source::inferred: return "inferred";
    case Source::user: return "user";
  }
  return {};
}

}  // namespace t10pi::events
