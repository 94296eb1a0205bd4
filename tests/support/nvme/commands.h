#pragma once

#include <string_view>

#include "support/nvme/blocks.h"

namespace t10pi::test {

Buffer little_endian(std::size_t size, std::uint64_t value);

// Bits of command dword 12.
namespace prinfo {
inline constexpr std::uint32_t storage_tag = 1U << 24U;
inline constexpr std::uint32_t ref_tag = 1U << 26U;
inline constexpr std::uint32_t app_tag = 1U << 27U;
inline constexpr std::uint32_t guard = 1U << 28U;
inline constexpr std::uint32_t pract = 1U << 29U;
}  // namespace prinfo

// A command with its data and its answer. The transport fills in its ID and its data pointer.
struct NvmeCommand {
  explicit NvmeCommand(std::uint8_t opcode, std::uint32_t nsid = 0);

  NvmeCommand& dword(std::size_t number, std::uint64_t value);
  NvmeCommand& with_prinfo(std::uint32_t bits);  // In place of those it has.
  NvmeCommand& on_namespace(std::uint32_t nsid) { return dword(1, nsid); }
  NvmeCommand& sending(Buffer data);
  NvmeCommand& returning(Buffer data);
  NvmeCommand& failing(std::uint16_t code);  // No data comes back.
  NvmeCommand& with_result(std::uint64_t value);

  Buffer entry = Buffer(64);
  Buffer out;
  Buffer in;
  std::size_t length = 0;  // As announced.
  std::uint16_t status = 0;
  std::uint64_t result = 0;
};

// Of namespace 1, with every check that the format allows.
NvmeCommand nvme_read(std::uint64_t lba, const NvmeBlocks& blocks);
NvmeCommand nvme_write(std::uint64_t lba, const NvmeBlocks& blocks, std::uint8_t opcode = 0x01);
NvmeCommand nvme_range(std::uint8_t opcode, std::uint64_t lba, std::size_t blocks);
NvmeCommand nvme_deallocate(std::uint64_t lba, std::uint32_t blocks);
NvmeCommand nvme_copy(std::uint64_t from, std::uint64_t to, std::size_t blocks);

NvmeCommand nvme_connect(std::uint16_t queue, std::uint16_t controller, std::string_view subsystem,
                         std::string_view host);
// The namespace lists `formats`, and uses the one at `index`.
NvmeCommand identify_namespace(const std::vector<NvmeFormat>& formats, std::size_t index = 0,
                               std::uint8_t nguid = 0);
NvmeCommand identify_nvm_namespace(const std::vector<NvmeFormat>& formats, std::size_t index = 0);
NvmeCommand format_nvm(const NvmeFormat& format, std::size_t index);

}  // namespace t10pi::test
