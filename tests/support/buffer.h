#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

// The capture builder shares no code with the engine, so that the two cannot agree on a mistake.
namespace t10pi::test {

using Buffer = std::vector<std::uint8_t>;
using View = std::span<const std::uint8_t>;

void put_be(Buffer& buffer, std::size_t at, std::size_t size, std::uint64_t value);
std::uint64_t get_be(View bytes, std::size_t at, std::size_t size);
Buffer be(std::size_t size, std::uint64_t value);
Buffer le32(std::uint32_t value);
Buffer ascii(std::string_view text);

void put(Buffer& buffer, std::size_t at, View bytes);
void append(Buffer& buffer, View bytes);
Buffer join(std::initializer_list<View> parts);
Buffer slice(View bytes, std::size_t at, std::size_t size = SIZE_MAX);
// How many bytes bring `size` to a multiple of four.
constexpr std::size_t padding(std::size_t size) { return (4 - size % 4) % 4; }

// SplitMix64. The distributions of <random> differ between standard libraries; seeded tests must not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}
  std::uint64_t next();
  std::size_t below(std::size_t bound) { return next() % bound; }
  std::size_t between(std::size_t least, std::size_t most) { return least + below(most - least + 1); }
  bool one_in(std::size_t odds) { return below(odds) == 0; }
  void fill(std::span<std::uint8_t> bytes);

 private:
  std::uint64_t state_;
};

Buffer random_bytes(std::size_t size, std::uint64_t seed);

// Gives the most that the next segment, PDU or frame may carry.
using Sizes = std::function<std::size_t()>;
Sizes fixed_sizes(std::size_t size);
Sizes random_sizes(std::size_t least, std::size_t most, std::uint64_t seed);

}  // namespace t10pi::test
