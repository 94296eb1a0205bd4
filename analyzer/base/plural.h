#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace t10pi {

// "1 block", "8 blocks".
inline std::string counted(std::uint64_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

}  // namespace t10pi
