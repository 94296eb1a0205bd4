#include "support/nvme/blocks.h"

namespace t10pi::test {

std::uint64_t nvme_crc64(View data) {
  std::uint64_t crc = ~std::uint64_t{0};
  for (const std::uint8_t byte : data) {
    crc ^= byte;
    for (int i = 0; i < 8; ++i) crc = crc >> 1U ^ (crc & 1U) * 0x9A6C9329AC4BC9B5;
  }
  return ~crc;
}

Buffer tag_space(const NvmeFormat& format, std::uint64_t storage_tag, std::uint64_t ref_tag) {
  Buffer space(format.tag_space_size());
  const std::size_t ref_tag_bits = 8 * space.size() - format.storage_tag_bits;
  for (std::size_t i = 0; i < 8 * space.size(); ++i) {
    const std::uint64_t from = i < ref_tag_bits ? ref_tag >> i : storage_tag >> (i - ref_tag_bits);
    space[space.size() - 1 - i / 8] |= static_cast<std::uint8_t>((from & 1U) << (i % 8));
  }
  return space;
}

NvmeBlocks::NvmeBlocks(NvmeFormat format, NvmeTags tags, std::size_t count, std::uint64_t seed,
                       std::uint64_t (*guard)(View))
    : format_(format), tags_(tags), guard_(guard), bytes_(random_bytes(count * format.wire_block(), seed)) {
  for (std::size_t i = 0; i < count && format.type != 0; ++i) {
    mend_guard(i)
        .set_app_tag(i, tags.app)
        .set_tags(i, tags.storage, tags.first_ref + (format.type == 3 ? 0 : i));
  }
}

Buffer NvmeBlocks::user_data() const {
  Buffer data;
  for (std::size_t i = 0; i < count(); ++i)
    append(data, slice(bytes_, i * format_.wire_block(), format_.block_length));
  return data;
}

NvmeBlocks& NvmeBlocks::mend_guard(std::size_t index) {
  const View covered = View(bytes_).subspan(index * format_.wire_block(), format_.pi_at());
  if (guard_ != nullptr) return set_guard(index, guard_(covered));
  if (format_.guard_bits == 64) return set_guard(index, nvme_crc64(covered));
  return set_guard(index, format_.guard_bits == 32 ? crc32c(covered) : t10_crc(covered));
}

NvmeBlocks& NvmeBlocks::set_data(std::size_t index, View data) {
  put(bytes_, index * format_.wire_block(), data);
  return format_.type == 0 ? *this : mend_guard(index);
}

NvmeBlocks& NvmeBlocks::flip_bit(std::size_t index, std::size_t byte, unsigned bit) {
  bytes_.at(index * format_.wire_block() + byte) ^= static_cast<std::uint8_t>(1U << bit);
  return *this;
}

NvmeBlocks& NvmeBlocks::set_guard(std::size_t index, std::uint64_t value) {
  put_be(bytes_, pi_of(index), format_.guard_bits / 8, value);
  return *this;
}

NvmeBlocks& NvmeBlocks::set_app_tag(std::size_t index, std::uint16_t value) {
  put_be(bytes_, pi_of(index) + format_.guard_bits / 8, 2, value);
  return *this;
}

NvmeBlocks& NvmeBlocks::set_tags(std::size_t index, std::uint64_t storage_tag, std::uint64_t ref_tag) {
  put(bytes_, pi_of(index) + format_.guard_bits / 8 + 2, tag_space(format_, storage_tag, ref_tag));
  return *this;
}

}  // namespace t10pi::test
