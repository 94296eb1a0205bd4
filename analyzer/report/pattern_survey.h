#pragma once

#include <map>
#include <string>
#include <vector>

#include "causes/patterns.h"
#include "report/report.h"

namespace t10pi::report {

// Keeps, in bounded memory, what causes::find_patterns needs of a capture: its first failures, and a sample
// of the commands checked until then.
class PatternSurvey {
 public:
  void add(const events::Login& login);
  void add(const events::Command& command, const events::Unit* unit);

  [[nodiscard]] std::vector<causes::Pattern> patterns(const CaptureReport& report) const;

 private:
  void sample(const causes::Whereabouts& where);

  std::map<std::string, std::uint64_t> paths_;  // By name, which outlasts a login.
  std::map<std::uint64_t, std::uint64_t> path_of_nexus_;
  std::vector<causes::Flip> flips_;
  std::vector<causes::FailedCommand> failed_;
  std::vector<causes::Whereabouts> traffic_;
  std::uint64_t checked_ = 0;
};

}  // namespace t10pi::report
