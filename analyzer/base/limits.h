#pragma once

#include <cstddef>
#include <cstdint>

// Everything that grows with the capture stops here. docs/limits-and-performance.md lists these for users.
namespace t10pi::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t connections = 32768;
inline constexpr std::size_t paths = 65536;  // Pairs of a login and a LUN.
inline constexpr std::size_t outstanding_commands = 65536;
inline constexpr std::size_t rdma_buffers = 1048576;          // Advertised by outstanding commands.
inline constexpr std::size_t merging_bytes = 256 * mebibyte;  // Of frames that wait for another interface's.
inline constexpr std::int64_t merging_seconds = 2;
inline constexpr std::size_t recent_fragments = 256;  // The fragments of one IP datagram lie among so many.
inline constexpr std::size_t resendable_bytes = 128 * mebibyte;  // Of iSCSI data that may yet be rejected.
inline constexpr std::size_t out_of_order_bytes_per_stream = 32 * mebibyte;
inline constexpr std::size_t out_of_order_bytes = 128 * mebibyte;
inline constexpr std::size_t resynchronising_bytes = 64 * mebibyte;
inline constexpr std::size_t open_command_bytes = 256 * mebibyte;  // Held for commands that have not ended.
inline constexpr std::uint64_t transfer_bytes = 1024 * mebibyte;
inline constexpr std::uint32_t interval_bytes = mebibyte;
inline constexpr std::size_t findings_per_command = 131072;
inline constexpr std::size_t default_ledger_bytes = 256 * mebibyte;

}  // namespace t10pi::limits
