#include "base/recycling.h"

#include <array>
#include <new>
#include <utility>

namespace t10pi {
namespace {

constexpr std::size_t granule = 32;
constexpr std::size_t largest_recycled = std::size_t{16} * 1024;
// A sanitizer must see each block freed.
#ifdef T10PI_SANITIZED
constexpr std::size_t most_spare_bytes = 0;
#else
constexpr std::size_t most_spare_bytes = std::size_t{4} << 20U;
#endif

struct SpareBlock {
  SpareBlock* next;
};

// It has no destructor, since objects that outlive the thread's other variables still give blocks back.
struct Spares {
  std::array<SpareBlock*, largest_recycled / granule + 1> by_size{};
  std::size_t room = 0;
  bool is_open = false;
};
thread_local Spares spares;

struct SparesOwner {
  SparesOwner() {
    spares.is_open = true;
    spares.room = most_spare_bytes;
  }
  SparesOwner(const SparesOwner&) = delete;
  SparesOwner& operator=(const SparesOwner&) = delete;
  ~SparesOwner() {
    spares.room = 0;
    for (SpareBlock*& first : spares.by_size) {
      while (first != nullptr) ::operator delete(std::exchange(first, first->next));
    }
  }
};

bool is_recycled(std::size_t size) { return most_spare_bytes != 0 && size != 0 && size <= largest_recycled; }
std::size_t granules_in(std::size_t size) { return (size + granule - 1) / granule; }

}  // namespace

void* take_block(std::size_t size) {
  if (!is_recycled(size)) return ::operator new(size);
  const std::size_t granules = granules_in(size);
  SpareBlock*& first = spares.by_size[granules];
  if (first != nullptr) {
    spares.room += granules * granule;
    return std::exchange(first, first->next);
  }
  if (!spares.is_open) thread_local const SparesOwner owner;
  return ::operator new(granules * granule);
}

void give_back_block(void* block, std::size_t size) noexcept {
  const std::size_t granules = granules_in(size);
  if (!is_recycled(size) || spares.room < granules * granule) return ::operator delete(block);
  spares.room -= granules * granule;
  spares.by_size[granules] = new (block) SpareBlock{spares.by_size[granules]};
}

}  // namespace t10pi
