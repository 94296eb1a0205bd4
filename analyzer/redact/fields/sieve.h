#pragma once

#include <algorithm>
#include <initializer_list>
#include <span>

#include "redact/pseudonyms.h"
#include "scan/frame_builder.h"

namespace t10pi::redact {

// Lets named fields of a structure through to a copy that is otherwise zero. Whatever lies beyond the end
// reads as zero, and is not written.
class Sieve {
 public:
  Sieve(Bytes in, std::span<std::uint8_t> out) : in_(in), out_(out) {}

  [[nodiscard]] std::size_t size() const { return in_.size(); }
  [[nodiscard]] std::uint8_t operator[](std::size_t at) const { return at < size() ? in_[at] : 0; }
  [[nodiscard]] std::size_t be16(std::size_t at) const {
    return std::size_t{(*this)[at]} << 8U | (*this)[at + 1];
  }

  [[nodiscard]] Sieve part(std::size_t at, std::size_t count = SIZE_MAX) const {
    at = std::min(at, size());
    count = std::min(count, size() - at);
    return {in_.subspan(at, count), out_.subspan(at, count)};
  }

  void keep(std::size_t at, std::size_t count) const {
    const Sieve field = part(at, count);
    std::ranges::copy(field.in_, field.out_.begin());
  }

  void keep_bits(std::size_t at, std::uint8_t mask) const {
    if (at < size()) out_[at] = static_cast<std::uint8_t>(out_[at] | (in_[at] & mask));
  }

  // Pads with spaces.
  void write_text(std::string_view text) const {
    for (std::size_t at = 0; at < size(); ++at)
      out_[at] = at < text.size() ? static_cast<std::uint8_t>(text[at]) : ' ';
  }

  // Writes the number that stands for these bytes. Zeros, which name nothing, stay.
  void write_pseudonym(Pseudonyms& names, bool as_text) const {
    if (all_zero(in_)) return;
    scan::Buffer name(in_.begin(), in_.end());
    if (as_text) std::erase(name, 0);
    std::uint32_t number = names.number(Pseudonyms::identifier, name);
    for (std::size_t at = name.size(); at-- > 0; number >>= as_text ? 4U : 8U) {
      out_[at] = static_cast<std::uint8_t>(as_text ? static_cast<unsigned>("0123456789abcdef"[number & 0xFU])
                                                   : number);
    }
  }

 private:
  Bytes in_;
  std::span<std::uint8_t> out_;
};

}  // namespace t10pi::redact
