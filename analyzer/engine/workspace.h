#pragma once

#include "base/budget.h"
#include "engine/devices.h"
#include "engine/held_commands.h"
#include "engine/reporter.h"

namespace t10pi::engine {

using namespace t10pi::events;

// What the commands of one capture share.
struct Workspace {
  Workspace(const Options& chosen, Sink& receiver)
      : options(chosen),
        sink(receiver),
        ledger(chosen.ledger_bytes, receiver),
        devices(options, receiver, ledger) {}

  const Options options;
  Sink& sink;
  Totals totals;
  Reporter reporter{sink, totals};
  Budget memory{limits::open_command_bytes};
  Ledger ledger;
  Devices devices;
  HeldCommands held;
  CommandNumber last_command = 0;
  bool warned_of_size = false;
};

}  // namespace t10pi::engine
