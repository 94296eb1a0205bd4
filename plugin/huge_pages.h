#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <memory_resource>

namespace t10pi::plugin {

// The heap, with huge pages for large blocks where the kernel grants them. Faulting a long history in, 4 KiB
// at a time, costs more than filling it.
class HugePages final : public std::pmr::memory_resource {
  static constexpr std::size_t page = std::size_t{2} << 20U;

  static std::size_t alignment_for(std::size_t bytes, std::size_t least) {
    return bytes < page ? least : std::max(page, least);
  }

  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    void* block = std::pmr::new_delete_resource()->allocate(bytes, alignment_for(bytes, alignment));
    if (bytes >= page) madvise(block, bytes / page * page, MADV_HUGEPAGE);
    return block;
  }
  void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override {
    std::pmr::new_delete_resource()->deallocate(block, bytes, alignment_for(bytes, alignment));
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }
};

}  // namespace t10pi::plugin
