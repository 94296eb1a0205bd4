#include "units/authorship.h"

#include <algorithm>

namespace t10pi::units {

void Authorship::absorb(const Authorship& alias) {
  for (const std::string& port : alias.ports_) note_captured_port(port);
  note_reported_ports(alias.reported_ports_);
  if (other_initiator_.empty()) other_initiator_ = alias.other_initiator_;
}

std::string_view Authorship::doubt_since(Moment write) const {
  if (!other_initiator_.empty()) return other_initiator_;
  if (reported_ports_ > ports_.size())
    return "the unit reports more target ports than the capture shows, and another path may have written "
           "since";
  if (write.order() < unattended_until_)
    return "for a time since then the capture shows no login, and anyone may have written";
  return {};
}

}  // namespace t10pi::units
