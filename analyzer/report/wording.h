#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "report/report.h"

// Phrases that several reports, and the viewer, share. All are safe to print.
namespace t10pi::report {

std::string grouped(std::uint64_t number);                         // "1,200"
std::string counted(std::uint64_t number, std::string_view noun);  // "1 error", "1,200 errors"
std::string duration_text(Nanoseconds duration);                   // "412 us", "3.20 s"
std::string duration_text(Nanoseconds start, Nanoseconds end);
double seconds_between(Nanoseconds start, Nanoseconds end);
std::string capitalised(std::string_view phrase);
std::string time_of_day(Nanoseconds time);  // "14:02:07.123456", in UTC
// "0x00a7", as wide as the field is.
std::string hex_value(events::Field field, std::uint64_t value, const pi::TupleFormat& format = {});
std::string hex_value(const events::Finding& finding, std::uint64_t value);

std::string_view title(transport::Protocol protocol);      // "iSCSI"
std::string unit_text(const events::Unit& unit);           // "LUN 0, iSCSI, type 1, 512-byte blocks"
std::string source_text(const events::Unit& unit);         // "from READ CAPACITY (16) in frame 23"
std::string path_text(const events::Device& device);       // "iqn.host -> iqn.array"
std::string extent_text(const events::Command& command);   // "LBA 2048, 8 blocks"; empty if it has none
std::string outcome_text(const events::Command& command);  // The status, and the sense if there is any.

std::string_view command_noun(
    const CaptureReport& report);  // "SCSI command", "NVMe command", or "command" for both
std::string pattern_text(const causes::Pattern& pattern);  // Its summary, and the odds.

// What the capture's PI comes in: "interval", or "block" if all its protected units are tapes.
std::string_view interval_noun(const CaptureReport& report);
std::string coverage_text(const CaptureReport& report);  // "374 intervals verified, 1 escaped, 0 unverified"
std::string coverage_text(const Tally& tally, std::string_view noun);
// "2 errors, 1 warning", leaving out what is 0; "no findings" if all are.
std::string severity_counts(std::uint64_t errors, std::uint64_t warnings, std::uint64_t notes);
std::string cause_text(const CauseCount& cause);  // "A flipped bit: 4 errors in 3 commands"

}  // namespace t10pi::report
