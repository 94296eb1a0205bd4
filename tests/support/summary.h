#pragma once

#include "support/recording.h"

// A recording as short text, so that one comparison shows both what is missing and what is too much.
// Lists are joined with "; ", and an empty list is "none".
namespace t10pi::test {

// "8 intervals, 1 escaped, 2 unverified", without the last two where they are 0.
std::string tally(const Recording& recording);
// "guard write 102", "ref_tag read 7.3 note": field, direction, LBA, interval unless 0, severity unless
// error.
std::string findings(const Recording& recording);
// The command findings: "accepted_bad_data error". The two that only relay a device's complaint lack a
// severity.
std::string verdicts(const Recording& recording);
// The tally, then any findings, then any verdicts.
std::string outcome(const Recording& recording);

std::string causes(const Recording& recording);    // Each once.
std::string warnings(const Recording& recording);  // Each kind once.
// "type 2 4096/8 observed", "type ? 512/1 inferred", "type 0 512/0 observed", "crc32c user"
std::string units(const Recording& recording);
// "write 3+2 capture_gap": direction, first index, count and reason of each run.
std::string unverified(const events::Command& command);
// The explanation, in lower case.
std::string explanation(const events::Command& command);

}  // namespace t10pi::test
