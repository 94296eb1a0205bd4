#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "pi/format.h"
#include "scsi/settings.h"

namespace t10pi::scsi {

pi::Format format_from_capacity(const Discovery& reply);

// What a FORMAT UNIT asks for, apart from the block length.
struct FormatRequest {
  pi::Format format;
  std::string problem;  // Why a device must refuse it, and what would be right; empty if it is legal.
};
FormatRequest decode_format_request(const Cdb& cdb, const Discovery& header,
                                    std::optional<std::uint32_t> block_length);
// Why the unit must refuse a format that is legal in itself; empty if it need not.
std::string unsupported_format(const pi::Format& format, std::optional<bool> supports_pi,
                               const DeviceChecks& checks);

}  // namespace t10pi::scsi
