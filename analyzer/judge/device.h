#pragma once

#include "block/reply.h"
#include "check/results.h"
#include "judge/premises.h"
#include "plan/violations.h"
#include "scsi/settings.h"

// Holds the device's reply against our own result.
namespace t10pi::judge {

// What is known of the data that a command sent, beyond its findings.
struct SentData {
  pi::Mismatches must_catch;  // The fields that the device had to check.
  pi::Mismatches compared;    // The fields that we checked, in every interval.
  bool reads_medium = false;  // An error may lie in what is stored, not in what was sent.
  bool honours_escapes = false;
};

// `results` are of its data-out, or null.
SentData sent_data(const block::Request& request, const check::Results* results,
                   const scsi::DeviceChecks& checks, bool requires_app_tags);

// Adds accepted_bad_data, rejected_good_data or device_reported to a command that has its findings.
void judge_device(const block::Reply& reply, const SentData& sent, const Premises& premises,
                  events::Command& command);

// An error if the device carried the command out, else a warning.
void judge_violation(const plan::Violation& violation, const block::Reply& reply, const Premises& premises,
                     events::Command& command);

}  // namespace t10pi::judge
