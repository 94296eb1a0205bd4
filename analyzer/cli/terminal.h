#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace t10pi::cli {

// Its width in columns, if the descriptor is a terminal that can do more than print lines.
std::optional<std::size_t> terminal_width(int descriptor);

// "t10pi: message" on standard error, made safe.
void tell(std::string_view message);

}  // namespace t10pi::cli
