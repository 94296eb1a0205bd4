#include "events/command.h"

#include <algorithm>

#include "nvme/status.h"
#include "pi/check.h"

namespace t10pi::events {
namespace {

struct Reason {
  std::string_view name;
  std::string_view title;
  std::string_view advice;
};

// Each table is in the order of its enum.
constexpr auto results =
    std::to_array<std::string_view>({"no_pi", "good", "unverified", "note", "warning", "error"});

constexpr std::array<Reason, unverified_reason_count> reasons{{
    {"capture_gap", "lost from the capture",
     "Capture with a larger buffer (tcpdump -B 262144) to a fast local disk, and do not overload the mirror "
     "port."},
    {"snap_length", "cut off by the snap length",
     "Capture whole frames, with no snap length (tcpdump -s 0)."},
    {"no_status", "in commands whose end is not in the capture",
     "Capture both directions, and stop only after the I/O has finished."},
    {"unknown_format", "of a unit whose format cannot be told",
     "Give --type and --block-length (for a tape, --tape-method), or rescan the device while capturing."},
    {"length_mismatch", "in transfers whose length does not fit the format",
     "Check the format, and that the initiator's transfer lengths include the PI or CRC."},
    {"unknown_tape_method", "protected by a vendor's tape method",
     "If it is a standard CRC under another number, give --tape-method."},
    {"possibly_truncated", "in tape blocks that may have been cut short",
     "Read with a buffer larger than the largest block, or without SILI."},
    {"limit_reached", "beyond a size or memory limit", "Filter the capture down to fewer connections."},
    {"failed_read", "sent with reads that failed, and may be filler",
     "See why the device failed them: t10pi commands --failed."},
    {"surplus_data", "sent beyond the blocks that their command names",
     "Find out why the sender's transfer length and block count disagree."},
    {"unsupported_command", "in obsolete commands whose PI is not checked",
     "Have the host use READ and WRITE."},
    {"not_formatted", "in protected commands to a unit that is formatted without PI",
     "Rescan the device, so that the host stops asking for PI, or format the unit with it."},
}};

}  // namespace

std::string Command::status_text() const {
  if (status)
    return is_nvme() ? nvme::describe_status(*status) : scsi::status_name(static_cast<std::uint8_t>(*status));
  return aborted ? "aborted" : "no status";
}

std::vector<std::string> Command::explanation() const {
  constexpr std::size_t most_paragraphs = 16;
  std::vector<std::string> paragraphs;
  paragraphs.reserve(diagnoses.size());
  for (const Diagnosis& diagnosis : diagnoses) paragraphs.push_back(diagnosis.text());
  for (const CommandFinding& finding : command_findings) {
    if (paragraphs.size() >= most_paragraphs) break;
    if (std::ranges::find(paragraphs, finding.message) == paragraphs.end())
      paragraphs.push_back(finding.message);
  }
  return paragraphs;
}

std::string_view name(Result result) { return results.at(static_cast<std::size_t>(result)); }
std::string_view name(UnverifiedReason reason) { return reasons.at(static_cast<std::size_t>(reason)).name; }
std::string_view title(UnverifiedReason reason) { return reasons.at(static_cast<std::size_t>(reason)).title; }
std::string_view advice(UnverifiedReason reason) {
  return reasons.at(static_cast<std::size_t>(reason)).advice;
}
std::string_view protect_meaning(std::uint8_t protect) { return pi::protect_codes.at(protect).meaning; }

std::string prinfo_meaning(std::uint8_t prinfo) {
  std::string checked;
  for (const auto& [position, field] :
       {std::pair{2U, Field::guard}, {1U, Field::app_tag}, {0U, Field::ref_tag}}) {
    if (bit(prinfo, position)) checked.append(checked.empty() ? "" : ", ").append(title(field));
  }
  return std::string(bit(prinfo, 3) ? "the controller handles the PI (PRACT)" : "the host handles the PI") +
         "; checked: " + (checked.empty() ? "nothing" : checked);
}

}  // namespace t10pi::events
