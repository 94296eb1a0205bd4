#pragma once

#include "events/command.h"
#include "scsi/settings.h"

// Holds the device's status and sense against our own result.
namespace t10pi::engine {

using namespace t10pi::events;

// What is known of the data that a command sent, beyond its findings.
struct SentData {
  bool is_whole = false;          // It had PI or CRCs, and all of it was captured as it was sent.
  bool device_must_check = true;  // False where that protection is on is our inference, or the user's word.
  bool reads_medium = false;      // An error may lie in what is stored, not in what was sent.
  bool compared_ref_tags = false;
  bool compared_app_tags = false;
  bool requires_app_tags = false;  // RWWP
  scsi::DeviceChecks checks;
};

// Adds accepted_bad_data, rejected_good_data or device_reported to a command that has its findings.
void add_verdict(Command& command, const SentData& sent);

}  // namespace t10pi::engine
