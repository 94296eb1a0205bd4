#pragma once

#include <set>

#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

// For comparing what is said of a sample with what is said of a rewrite of it.
namespace t10pi::test {

inline const std::string& each_sample() {
  static const std::vector<std::string> names = sample_names();
  return each_of(names);
}

// Findings, and command findings that are errors, without what loss may shift: frames and tape ordinals.
inline std::set<std::string> claims(const Recording& recording) {
  std::set<std::string> all;
  for (const events::Command& command : recording.commands) {
    const auto where = [&](pi::Lba lba) {
      return " LUN " + command.lun.text() + (command.tape ? "" : " LBA " + std::to_string(lba.value));
    };
    for (const events::Finding& finding : command.findings) {
      const std::string claim = std::string(name(finding.field)) + where(finding.lba) + " " +
                                std::to_string(finding.interval) + " " + std::to_string(finding.expected) +
                                " " + std::to_string(finding.actual);
      all.insert(claim);
      if (finding.severity == events::Severity::error) all.insert(claim + " error");
    }
    for (const events::CommandFinding& finding : command.command_findings) {
      // A device's own complaint stands whether or not the capture has the data that explains it.
      if (finding.severity == events::Severity::error &&
          finding.kind != events::CommandFindingKind::device_reported) {
        all.insert(std::string(name(finding.kind)) + where(finding.lba.value_or(pi::Lba{})));
      }
    }
  }
  return all;
}

inline std::string everything(const Recording& recording) {
  return std::to_string(recording.totals.commands) + " commands; " + units(recording) + "; " +
         outcome(recording) + "; " + causes(recording) + "; warnings: " + warnings(recording);
}

}  // namespace t10pi::test
