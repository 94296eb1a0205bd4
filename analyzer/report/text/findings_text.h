#pragma once

#include <set>
#include <string_view>

#include "report/text/page.h"

namespace t10pi::report {

// Writes commands' findings, with runs collapsed, and their explanations. A cause's advice is given once.
class FindingsText {
 public:
  explicit FindingsText(Page& page) : page_(page) {}

  // A line that names the command, then the rest indented. `unit` is null where the report lacks it.
  void write_command(const events::Command& command, const events::Unit* unit);
  void write_findings(std::string_view indent, const events::Command& command, const events::Unit* unit);

 private:
  void write_interval_findings(std::string_view indent, const events::Command& command,
                               const events::Unit* unit);
  void write_command_findings(std::string_view indent, const events::Command& command);

  Page& page_;
  std::set<std::pair<causes::Cause, events::Side>> advised_;
};

}  // namespace t10pi::report
