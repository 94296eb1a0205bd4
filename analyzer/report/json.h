#pragma once

#include <string>
#include <string_view>

#include "events/command.h"

// The pieces of JSON that the command table shares with the report.
namespace t10pi::report {

inline constexpr int json_schema_version = 1;

// Quoted, in ASCII. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);
// One object, on one line.
std::string command_json(const events::Command& command);

}  // namespace t10pi::report
