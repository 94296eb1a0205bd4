#pragma once

#include <set>
#include <string_view>

#include "report/page.h"

namespace t10pi::report {

// Writes commands' findings, with runs collapsed, and their explanations. A cause's advice is given once.
class FindingsText {
 public:
  explicit FindingsText(Page& page) : page_(page) {}

  // A line that names the command, then the rest indented. `unit` is null where the report lacks it.
  void write_command(const audit::Command& command, const audit::Unit* unit);
  void write_findings(std::string_view indent, const audit::Command& command, const audit::Unit* unit);

 private:
  void write_interval_findings(std::string_view indent, const audit::Command& command,
                               const audit::Unit* unit);
  void write_command_findings(std::string_view indent, const audit::Command& command);

  Page& page_;
  std::set<std::pair<pi::Cause, audit::Side>> advised_;
};

}  // namespace t10pi::report
