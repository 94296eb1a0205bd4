#pragma once

#include <array>
#include <map>

#include "redact/secret.h"

namespace t10pi::redact {

// Numbers names in the order that they are met, so that equal ones stay equal.
class Pseudonyms {
 public:
  enum Kind : std::uint8_t { initiator, target, port, identifier };

  explicit Pseudonyms(const Secret& secret) : secret_(secret) {}

  // From 1.
  std::uint32_t number(Kind kind, Bytes name) {
    constexpr std::size_t most_remembered = std::size_t{1} << 20U;
    const std::uint64_t token = secret_.token(name);
    auto& known = numbers_[kind];
    if (known.size() >= most_remembered && !known.contains(token))
      return static_cast<std::uint32_t>(token) | 1U << 31U;
    return known.try_emplace(token, static_cast<std::uint32_t>(known.size() + 1)).first->second;
  }

  [[nodiscard]] std::size_t count(Kind kind) const { return numbers_[kind].size(); }

 private:
  const Secret& secret_;
  std::array<std::map<std::uint64_t, std::uint32_t>, 4> numbers_;
};

}  // namespace t10pi::redact
