#include "support/nvme/commands.h"

#include <algorithm>
#include <bit>

namespace t10pi::test {
namespace {

NvmeCommand with_blocks(std::uint8_t opcode, std::uint64_t lba, const NvmeBlocks& blocks) {
  const NvmeFormat& format = blocks.format();
  NvmeCommand command = nvme_range(opcode, lba, blocks.count());
  if (format.type == 0) return command;
  const Buffer tags = join({Buffer(12 - format.tag_space_size()),
                            tag_space(format, blocks.tags().storage, blocks.tags().first_ref)});
  return command.dword(2, get_be(tags, 0, 4))
      .dword(3, get_be(tags, 4, 4))
      .dword(14, get_be(tags, 8, 4))
      .dword(15, 0xFFFF0000 | blocks.tags().app)
      .with_prinfo(prinfo::guard | prinfo::app_tag | (format.type == 3 ? 0 : prinfo::ref_tag) |
                   (format.storage_tag_bits == 0 ? 0 : prinfo::storage_tag));
}

}  // namespace

Buffer little_endian(std::size_t size, std::uint64_t value) {
  Buffer bytes = be(size, value);
  std::ranges::reverse(bytes);
  return bytes;
}

NvmeCommand::NvmeCommand(std::uint8_t opcode, std::uint32_t nsid) {
  dword(0, 0x4000U | opcode).dword(1, nsid);
}

NvmeCommand& NvmeCommand::dword(std::size_t number, std::uint64_t value) {
  put(entry, 4 * number, little_endian(4, value & 0xFFFFFFFF));
  return *this;
}

NvmeCommand& NvmeCommand::with_prinfo(std::uint32_t bits) {
  entry[51] = static_cast<std::uint8_t>(bits >> 24U);
  return *this;
}

NvmeCommand& NvmeCommand::sending(Buffer data) {
  length = data.size();
  out = std::move(data);
  return *this;
}

NvmeCommand& NvmeCommand::returning(Buffer data) {
  length = data.size();
  in = std::move(data);
  return *this;
}

NvmeCommand& NvmeCommand::failing(std::uint16_t code) {
  status = code;
  in.clear();
  return *this;
}

NvmeCommand& NvmeCommand::with_result(std::uint64_t value) {
  result = value;
  return *this;
}

NvmeCommand nvme_range(std::uint8_t opcode, std::uint64_t lba, std::size_t blocks) {
  return NvmeCommand(opcode, 1).dword(10, lba).dword(11, lba >> 32U).dword(12, blocks - 1);
}

NvmeCommand nvme_read(std::uint64_t lba, const NvmeBlocks& blocks) {
  return with_blocks(0x02, lba, blocks).returning(blocks.bytes());
}

NvmeCommand nvme_write(std::uint64_t lba, const NvmeBlocks& blocks, std::uint8_t opcode) {
  return with_blocks(opcode, lba, blocks).sending(blocks.bytes());
}

NvmeCommand nvme_deallocate(std::uint64_t lba, std::uint32_t blocks) {
  return NvmeCommand(0x09, 1).dword(11, 4).sending(
      join({Buffer(4), little_endian(4, blocks), little_endian(8, lba)}));
}

NvmeCommand nvme_copy(std::uint64_t from, std::uint64_t to, std::size_t blocks) {
  return nvme_range(0x19, to, 1)
      .sending(join({Buffer(8), little_endian(8, from), little_endian(2, blocks - 1), Buffer(14)}));
}

NvmeCommand nvme_connect(std::uint16_t queue, std::uint16_t controller, std::string_view subsystem,
                         std::string_view host) {
  Buffer data(1024);
  put(data, 16, little_endian(2, queue == 0 ? 0xFFFF : controller));
  put(data, 256, ascii(subsystem));
  put(data, 512, ascii(host));
  return NvmeCommand(0x7F, 1).dword(10, std::uint32_t{queue} << 16U).sending(data).with_result(controller);
}

NvmeCommand identify_namespace(const std::vector<NvmeFormat>& formats, std::size_t index,
                               std::uint8_t nguid) {
  const NvmeFormat& used = formats.at(index);
  Buffer data(4096);
  put(data, 0, little_endian(8, std::uint64_t{1} << 40U));
  data[25] = static_cast<std::uint8_t>(formats.size() - 1);
  data[26] = static_cast<std::uint8_t>(index / 16 << 5U | 0x10U | index % 16);
  data[29] = static_cast<std::uint8_t>(used.type | (used.pi_first ? 8U : 0U));
  data[119] = nguid;
  for (std::size_t i = 0; i < formats.size(); ++i) {
    put(data, 128 + 4 * i, little_endian(2, formats[i].metadata_length));
    data[130 + 4 * i] = static_cast<std::uint8_t>(std::countr_zero(formats[i].block_length) % 32);
  }
  return NvmeCommand(0x06, 1).returning(data);
}

NvmeCommand identify_nvm_namespace(const std::vector<NvmeFormat>& formats, std::size_t index) {
  Buffer data(4096);
  put(data, 0, little_endian(8, formats.at(index).storage_tag_mask));
  for (std::size_t i = 0; i < formats.size(); ++i)
    put(data, 12 + 4 * i, little_endian(4, formats[i].guard_bits / 32 << 7U | formats[i].storage_tag_bits));
  return NvmeCommand(0x06, 1).dword(10, 5).returning(data);
}

NvmeCommand format_nvm(const NvmeFormat& format, std::size_t index) {
  return NvmeCommand(0x80, 1).dword(
      10, index / 16 << 12U | (format.pi_first ? 0x100U : 0U) | format.type << 5U | 0x10U | index % 16);
}

}  // namespace t10pi::test
