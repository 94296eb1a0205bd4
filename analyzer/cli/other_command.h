#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace t10pi::cli {

enum class FileKind : std::uint8_t { capture, log, dump };

// What to add to the `error` about a file that was given as a `wanted`: "; it looks like a log: use 't10pi
// log FILE'". Empty if it is no other kind. A pipe cannot be read again, so for one it goes by the error
// alone.
std::string other_command_for(const std::string& path, FileKind wanted, std::string_view error = {});

bool says_not_a_capture(std::string_view error);

}  // namespace t10pi::cli
