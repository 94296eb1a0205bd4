#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "events/sink.h"
#include "model/store.h"

namespace t10pi::gui {

struct StoreLimits {
  // Past this, a command keeps one finding of each kind, severity and cause, so that filters still find it.
  std::size_t findings = 1'000'000;
  std::size_t warnings = 10'000;
  std::size_t marks = 1'000'000;  // Of gaps, and of misplaced blocks.
};

class StoreBuilder final : public events::Sink {
 public:
  explicit StoreBuilder(StoreLimits limits = {}) : limits_(limits) {}

  void on_device(const events::Device& device) override;
  void on_unit(const events::Unit& unit) override;
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override;

  Store finish(Nanoseconds origin) &&;

 private:
  std::uint16_t intern(std::string_view text);
  void place_by_address(CommandRow& row);
  void add_findings(const events::Command& command, CommandRow& row);
  void add_finding(const FindingRow& finding, CommandRow& row);
  void order_findings();
  void assign_lanes();

  StoreLimits limits_;
  Store store_;
  std::vector<events::Device> devices_;
  std::map<std::string, std::uint16_t, std::less<>> name_ids_;
};

}  // namespace t10pi::gui
