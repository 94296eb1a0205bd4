#pragma once

#include <cstdint>
#include <string>

#include "base/bytes.h"
#include "block/reply.h"

// A status has its code type in the high byte and its code in the low one.
namespace t10pi::nvme {

inline constexpr std::uint16_t status_success = 0;
inline constexpr std::uint16_t status_reservation_conflict = 0x083;

block::Reply reply_of(std::uint16_t code);
// The namespace may have gone, or may be getting another format.
bool hints_at_format_change(std::uint16_t code);
// Of the completion of an Asynchronous Event Request.
bool announces_namespace_change(Bytes completion);

std::string describe_status(std::uint16_t code);  // "Success", "2/82h End-to-end Guard Check Error"

}  // namespace t10pi::nvme
