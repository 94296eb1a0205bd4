#pragma once

#include "block/request.h"
#include "events/sink.h"
#include "units/logical_unit.h"

namespace t10pi::units {

// Numbers each format of each logical unit that carries I/O, and tells the sink of it.
class Catalogue {
 public:
  explicit Catalogue(events::Sink& sink) : sink_(sink) {}

  events::UnitId list_disk(LogicalUnit& unit, const pi::Format& format, bool carries_pi, Moment now);
  // For a command without PI, whose length may be all that tells of the format.
  events::UnitId list_bare_disk(LogicalUnit& unit, const block::Request& request, std::uint64_t length,
                                Moment now);
  // At the end, for a disk that discovery showed and that carried no I/O.
  void list_if_idle(LogicalUnit& unit);
  events::UnitId list_tape(LogicalUnit& unit, pi::TapeMethod method, events::Source source,
                           FrameNumber learned_in);

 private:
  events::UnitId list(LogicalUnit& unit, events::Unit entry, bool replaces_latest);
  void warn_of_conflict(LogicalUnit& unit, Moment now);

  events::Sink& sink_;
  events::UnitId count_ = 0;
};

}  // namespace t10pi::units
