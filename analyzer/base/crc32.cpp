#include "base/crc32.h"

#include <isa-l/crc.h>

namespace t10pi {

std::uint32_t crc32c(std::uint32_t crc, Bytes data) {
  if (data.empty()) return crc;
  // ISA-L only reads the buffer, and leaves both inversions to the caller.
  return ~crc32_iscsi(const_cast<std::uint8_t*>(data.data()), static_cast<int>(data.size()), ~crc);
}

std::uint32_t crc32(std::uint32_t crc, Bytes data) { return crc32_gzip_refl(crc, data.data(), data.size()); }

}  // namespace t10pi
