#pragma once

#include <cstdint>
#include <string>

#include "base/bytes.h"

// A status has its code type in the high byte and its code in the low one.
namespace t10pi::nvme {

namespace status {
inline constexpr std::uint16_t success = 0x000;
inline constexpr std::uint16_t invalid_protection_information = 0x181;
inline constexpr std::uint16_t guard_check = 0x282;
inline constexpr std::uint16_t app_tag_check = 0x283;
inline constexpr std::uint16_t ref_tag_check = 0x284;
inline constexpr std::uint16_t compare_failure = 0x285;
inline constexpr std::uint16_t storage_tag_check = 0x288;
}  // namespace status

bool is_protection_error(std::uint16_t code);
// The controller turned the command down before it touched the medium.
bool is_refusal(std::uint16_t code);
// The namespace may have gone, or may be getting another format.
bool hints_at_format_change(std::uint16_t code);
// Of the completion of an Asynchronous Event Request.
bool announces_namespace_change(Bytes completion);

std::string describe_status(std::uint16_t code);  // "Success", "2/82h End-to-end Guard Check Error"

}  // namespace t10pi::nvme
