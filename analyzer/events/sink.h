#pragma once

#include "base/warning.h"
#include "events/command.h"
#include "events/interval.h"
#include "events/unit.h"
#include "scsi/fact.h"
#include "transport/wire_piece.h"

namespace t10pi::events {

// Receives what the engine finds. An event may come some frames after the one it is about: segments arrive
// out of order, a tape block's length comes with its status, and inferring a format takes a few commands.
class Sink : public WarningSink {
 public:
  // Each comes before anything that names its id, and again whenever more is known.
  virtual void on_device(const Device& /*device*/) {}
  virtual void on_unit(const Unit& /*unit*/) {}
  virtual void on_login(const Login& /*login*/) {}

  virtual void on_command_start(const Command& /*command*/) {}
  // The command has ended, but later ones may still revise its causes or lower a command finding, so its
  // on_command_end comes later.
  virtual void on_command_pending(const Command& /*command*/) {}
  // Once for every command, mostly in the order they end. Its findings are final. They equal those that
  // on_interval gave, unless lost frames made it doubtful that the data was this command's.
  virtual void on_command_end(const Command& /*command*/) {}

  void on_warning(const Warning& /*warning*/) override {}

  // With Options::details, for the commands that the first says yes to. It is asked once for each.
  virtual bool wants_details(const Command& /*command*/) { return true; }
  virtual void on_data(const Command& /*command*/, Direction /*direction*/, std::uint64_t /*buffer_offset*/,
                       const Chunk& /*chunk*/) {}
  virtual void on_interval(const Command& /*command*/, const Interval& /*interval*/) {}
  virtual void on_fact(const Command& /*command*/, const scsi::Fact& /*fact*/, Place /*place*/) {}

  // With Options::wire. `command` is 0 for a login.
  virtual void on_wire(CommandNumber /*command*/, const transport::WirePiece& /*piece*/) {}
};

}  // namespace t10pi::events
