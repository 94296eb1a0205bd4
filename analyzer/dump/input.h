#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

namespace t10pi::dump {

// Raw blocks with their PI. Either path may be "-" for standard input.
struct Input {
  std::string path;
  std::string pi_file;  // Empty if each block's metadata, or CRC, follows its data.
  std::optional<std::uint64_t> first_lba;
};

// A dump that cannot be read, or not be made sense of. The message is one line that names it and the cause.
class Unreadable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace t10pi::dump
