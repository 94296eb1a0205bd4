#pragma once

#include <cerrno>
#include <string>
#include <system_error>

namespace t10pi::capture {

// What errno says. Unlike strerror, safe on any thread.
inline std::string last_system_error() { return std::generic_category().message(errno); }

}  // namespace t10pi::capture
