#pragma once

#include "support/crc.h"

namespace t10pi::test {

struct NvmeFormat {
  unsigned type = 1;  // 0 for no PI.
  std::uint32_t block_length = 512;
  std::uint32_t metadata_length = 8;
  unsigned guard_bits = 16;
  bool pi_first = false;
  unsigned storage_tag_bits = 0;
  std::uint64_t storage_tag_mask = ~std::uint64_t{0};

  [[nodiscard]] std::size_t wire_block() const { return std::size_t{block_length} + metadata_length; }
  [[nodiscard]] std::size_t pi_size() const { return guard_bits == 16 ? 8 : 16; }
  [[nodiscard]] std::size_t pi_at() const { return pi_first ? block_length : wire_block() - pi_size(); }
  [[nodiscard]] std::size_t tag_space_size() const { return pi_size() - guard_bits / 8 - 2; }
};

std::uint64_t nvme_crc64(View data);  // One bit at a time.

// The storage tag above the reference tag, big-endian, in as many bytes as the format has for them.
Buffer tag_space(const NvmeFormat& format, std::uint64_t storage_tag, std::uint64_t ref_tag);

struct NvmeTags {
  std::uint64_t first_ref = 0;
  std::uint64_t storage = 0;
  std::uint16_t app = 0;
};

// Blocks of random data and metadata with correct PI, and ways to spoil it.
class NvmeBlocks {
 public:
  // A generator of large captures gives a faster function for the format's guard.
  NvmeBlocks(NvmeFormat format, NvmeTags tags, std::size_t count, std::uint64_t seed = 1,
             std::uint64_t (*guard)(View) = nullptr);

  [[nodiscard]] const NvmeFormat& format() const { return format_; }
  [[nodiscard]] const NvmeTags& tags() const { return tags_; }
  [[nodiscard]] std::size_t count() const { return bytes_.size() / format_.wire_block(); }
  [[nodiscard]] const Buffer& bytes() const { return bytes_; }
  [[nodiscard]] Buffer user_data() const;

  NvmeBlocks& set_data(std::size_t index, View data);  // With a guard that fits.
  NvmeBlocks& flip_bit(std::size_t index, std::size_t byte = 100, unsigned bit = 4);
  NvmeBlocks& set_guard(std::size_t index, std::uint64_t value);
  NvmeBlocks& set_app_tag(std::size_t index, std::uint16_t value);
  NvmeBlocks& set_tags(std::size_t index, std::uint64_t storage_tag, std::uint64_t ref_tag);

 private:
  [[nodiscard]] std::size_t pi_of(std::size_t index) const {
    return index * format_.wire_block() + format_.pi_at();
  }
  NvmeBlocks& mend_guard(std::size_t index);

  NvmeFormat format_;
  NvmeTags tags_;
  std::uint64_t (*guard_)(View);
  Buffer bytes_;
};

}  // namespace t10pi::test
