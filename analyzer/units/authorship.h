#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <string_view>

#include "base/frame.h"

namespace t10pi::units {

// The signs that the capture does not hold every write to a unit.
class Authorship {
 public:
  void note_captured_port(const std::string& name) {
    if (ports_.size() < most_ports) ports_.insert(name);
  }
  void note_reported_ports(std::size_t count) { reported_ports_ = std::max(reported_ports_, count); }
  // `why` is a clause in static storage.
  void note_other_initiator(std::string_view why) { other_initiator_ = why; }
  // Nobody was logged in until now.
  void note_unattended(Moment until) { unattended_until_ = until.order(); }
  void absorb(const Authorship& alias);

  // Why somebody may have written unseen since that moment, as a clause; empty if nothing suggests it.
  [[nodiscard]] std::string_view doubt_since(Moment write) const;

 private:
  static constexpr std::size_t most_ports = 256;

  std::set<std::string> ports_;
  std::size_t reported_ports_ = 0;
  std::string_view other_initiator_;
  std::uint64_t unattended_until_ = 0;
};

}  // namespace t10pi::units
