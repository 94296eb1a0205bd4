#pragma once

#include <cstddef>
#include <vector>

namespace t10pi {

// Memory that each command needs anew. A thread keeps some of what it gives back, by size, so that steady
// traffic does not go to the heap. A block may be given back on any thread, with the size that was asked for.
void* take_block(std::size_t size);
void give_back_block(void* block, std::size_t size) noexcept;

template <typename T>
struct Recycling {
  using value_type = T;

  Recycling() = default;
  template <typename Other>
  explicit(false) Recycling(const Recycling<Other>& /*other*/) noexcept {}

  T* allocate(std::size_t count) {
    static_assert(alignof(T) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__);
    return static_cast<T*>(take_block(count * element_size));
  }
  void deallocate(T* block, std::size_t count) noexcept {
    give_back_block(static_cast<void*>(block), count * element_size);
  }
  bool operator==(const Recycling&) const = default;

 private:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a hash table's buckets are pointers.
  static constexpr std::size_t element_size = sizeof(T);
};

template <typename T>
using RecycledVector = std::vector<T, Recycling<T>>;

}  // namespace t10pi
