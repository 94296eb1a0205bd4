#include "support/buffer.h"

#include <algorithm>
#include <stdexcept>

namespace t10pi::test {

void put_be(Buffer& buffer, std::size_t at, std::size_t size, std::uint64_t value) {
  for (std::size_t i = size; i-- > 0; value >>= 8U) buffer.at(at + i) = static_cast<std::uint8_t>(value);
}

std::uint64_t get_be(View bytes, std::size_t at, std::size_t size) {
  if (at + size > bytes.size()) throw std::out_of_range("get_be");
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) value = value * 256 + bytes[at + i];
  return value;
}

Buffer be(std::size_t size, std::uint64_t value) {
  Buffer bytes(size);
  put_be(bytes, 0, size, value);
  return bytes;
}

Buffer le32(std::uint32_t value) { return be(4, __builtin_bswap32(value)); }

Buffer ascii(std::string_view text) { return {text.begin(), text.end()}; }

void put(Buffer& buffer, std::size_t at, View bytes) {
  if (at + bytes.size() > buffer.size()) throw std::out_of_range("put");
  std::copy(bytes.begin(), bytes.end(), buffer.data() + at);
}

void append(Buffer& buffer, View bytes) { buffer.insert(buffer.end(), bytes.begin(), bytes.end()); }

Buffer join(std::initializer_list<View> parts) {
  std::size_t size = 0;
  for (const View part : parts) size += part.size();
  Buffer whole;
  whole.reserve(size);
  for (const View part : parts) append(whole, part);
  return whole;
}

Buffer slice(View bytes, std::size_t at, std::size_t size) {
  if (at > bytes.size()) throw std::out_of_range("slice");
  const View part = bytes.subspan(at, std::min(size, bytes.size() - at));
  return {part.begin(), part.end()};
}

std::uint64_t Random::next() {
  std::uint64_t value = state_ += 0x9E3779B97F4A7C15;
  value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27U)) * 0x94D049BB133111EB;
  return value ^ (value >> 31U);
}

void Random::fill(std::span<std::uint8_t> bytes) {
  std::uint64_t word = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i, word >>= 8U) {
    if (i % 8 == 0) word = next();
    bytes[i] = static_cast<std::uint8_t>(word);
  }
}

Buffer random_bytes(std::size_t size, std::uint64_t seed) {
  Buffer bytes(size);
  Random(seed).fill(bytes);
  return bytes;
}

Sizes fixed_sizes(std::size_t size) {
  return [size] { return size; };
}

Sizes random_sizes(std::size_t least, std::size_t most, std::uint64_t seed) {
  return [least, most, random = Random(seed)]() mutable { return random.between(least, most); };
}

}  // namespace t10pi::test
