#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/bytes.h"

// Numbers in as few bytes as their distance from a known one needs. The two classes have the same calls,
// so that one function can describe a record for both.
namespace t10pi::scan {

class Packer {
 public:
  explicit Packer(std::vector<std::uint8_t>& bytes) : bytes_(bytes) {}

  template <typename Number>
  void number(const Number& value, std::type_identity_t<Number> near = {}) {
    const std::uint64_t distance = static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(near);
    std::uint64_t rest = distance << 1U ^ (0 - (distance >> 63U));
    for (; rest >= 0x80; rest >>= 7U) bytes_.push_back(static_cast<std::uint8_t>(rest | 0x80U));
    bytes_.push_back(static_cast<std::uint8_t>(rest));
  }

  template <typename List>
  void size_of(const List& list) {
    number(list.size());
  }

 private:
  std::vector<std::uint8_t>& bytes_;
};

class Unpacker {
 public:
  explicit Unpacker(Bytes bytes) : bytes_(bytes) {}

  template <typename Number>
  void number(Number& value, std::type_identity_t<Number> near = {}) {
    std::uint64_t folded = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint8_t byte = bytes_[at_++];
      folded |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    value = static_cast<Number>(static_cast<std::uint64_t>(near) + (folded >> 1U ^ (0 - (folded & 1U))));
  }

  template <typename List>
  void size_of(List& list) {
    std::size_t size = 0;
    number(size);
    list.resize(size);
  }

 private:
  Bytes bytes_;
  std::size_t at_ = 0;
};

}  // namespace t10pi::scan
