#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "events/sink.h"
#include "hostlog/log.h"
#include "report/report.h"

namespace t10pi::hostlog {

// Finds the commands of logs' events in a capture, by CDB and LBA; the two clocks need not agree.
class WireMatch : public events::Sink {
 public:
  explicit WireMatch(std::span<const Log> logs);

  void on_unit(const events::Unit& unit) override;
  void on_command_end(const events::Command& command) override;

  // Each event, with what the wire shows of it.
  [[nodiscard]] std::vector<report::LogEvent> results() const;

  // What a command shows of an event. Of several that fit, the last in this order is taken: the host is
  // blamed only if every one of them was good.
  enum class Sight : std::uint8_t { good, no_pi, unverified, refused_read, refused_good_write, bad };

 private:
  struct Candidate {
    events::CommandNumber number = 0;
    std::uint64_t lun = 0;
    Sight sight = Sight::good;
  };
  struct Wanted {
    const Log* log = nullptr;
    const Event* event = nullptr;
    std::vector<Candidate> candidates;  // The few best, best first.
  };
  using Index = std::multimap<std::uint64_t, std::size_t>;

  void consider(const Index& index, Range keys, const events::Command& command);

  std::vector<Wanted> wanted_;
  Index by_lba_;
  Index by_sector_;
  std::map<events::UnitId, std::uint32_t> block_lengths_;
  std::set<std::uint64_t> logged_luns_;
  std::set<std::uint64_t> seen_luns_;  // Of those.
};

}  // namespace t10pi::hostlog
