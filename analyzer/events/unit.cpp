#include "events/unit.h"

#include "pi/format.h"

namespace t10pi::events {

std::string Unit::format_text() const {
  if (!tape_method) return pi::Format{type, block_length, intervals_per_block}.text();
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
