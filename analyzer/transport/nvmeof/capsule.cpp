#include "transport/nvmeof/capsule.h"

namespace t10pi::transport::nvmeof {
namespace {

constexpr QueueGuess surely_admin{Dialect::nvme_admin, true};
constexpr QueueGuess surely_io{Dialect::nvme_io, true};
constexpr QueueGuess likely_admin{Dialect::nvme_admin, false};
constexpr QueueGuess likely_io{Dialect::nvme_io, false};

// Opcode 02h. A log page states its own length, which a Read's LBA does only by chance.
QueueGuess read_or_get_log_page(Bytes command, std::uint64_t length) {
  const std::uint64_t log_length = (std::uint64_t{le32(command, 42)} + 1) * 4;
  const std::uint64_t blocks = le16(command, 48) + 1U;
  const bool fits_a_read = length % blocks == 0 && length / blocks >= 512;
  if (log_length != length) return fits_a_read ? surely_io : likely_io;
  const bool has_prinfo = bits(command[51], 5, 2) != 0;
  return fits_a_read && has_prinfo ? likely_io : likely_admin;
}

// Opcode 09h.
QueueGuess dataset_management_or_set_features(Bytes command, std::uint64_t length) {
  const std::uint64_t ranges = le32(command, 40) + std::uint64_t{1};
  return ranges <= 256 && le32(command, 44) < 8 && length >= 16 * ranges ? likely_io : likely_admin;
}

}  // namespace

std::optional<Direction> Submission::direction() const {
  switch (bits(bytes[is_fabrics() ? 4 : 0], 1, 0)) {
    case 1: return Direction::write;
    case 2: return Direction::read;
    default: return std::nullopt;
  }
}

bool Submission::is_convincing() const {
  const bool has_reserved_flags = bits(bytes[1], 5, 2) != 0 || bits(bytes[1], 1, 0) == 3;
  const bool uses_lists = bits(bytes[1], 7, 6) == 1 || bits(bytes[1], 7, 6) == 2;
  return !has_reserved_flags && (uses_lists || (is_fabrics() && bytes[1] == 0)) &&
         bits(descriptor()[15], 7, 4) <= 5;
}

QueueGuess Submission::guess_queue(std::uint64_t transfer_length) const {
  if (is_fabrics()) return bytes[4] == 0x00 || bytes[4] == 0x04 ? surely_admin : likely_admin;
  if (nsid() == 0) return bytes[0] == 0x06 || bytes[0] == 0x18 ? surely_admin : likely_admin;
  switch (bytes[0]) {
    case 0x00:  // On the admin queue these four make and delete queues, which fabrics do not allow.
    case 0x01:
    case 0x04:
    case 0x05: return surely_io;
    case 0x02: return nsid() == ~0U ? surely_admin : read_or_get_log_page(bytes, transfer_length);
    case 0x09: return dataset_management_or_set_features(bytes, transfer_length);
    case 0x06: return transfer_length == 4096 ? surely_admin : likely_admin;
    case 0x0A:
    case 0x14:
    case 0x1A:
    case 0x80:
    case 0x81:
    case 0x82:
    case 0x86: return likely_admin;
    default: return nsid() == ~0U ? likely_admin : likely_io;
  }
}

}  // namespace t10pi::transport::nvmeof
