#pragma once

#include <array>

#include "base/bytes.h"

namespace t10pi::redact {

// A keyed hash, SipHash-2-4. Without the key, which is never stored, a guess at the bytes cannot be tested.
class Secret {
 public:
  Secret();  // With a random key.
  explicit Secret(std::array<std::uint64_t, 2> key) : key_(key) {}

  [[nodiscard]] std::uint64_t token(Bytes bytes) const;

 private:
  std::array<std::uint64_t, 2> key_{};
};

}  // namespace t10pi::redact
