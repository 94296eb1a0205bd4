#pragma once

#include <stdexcept>

namespace t10pi::cli {

inline constexpr int exit_trouble = 2;

// Wrong usage, or a file that cannot be read or written. The message is one line that names it and the cause.
class Trouble : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace t10pi::cli
