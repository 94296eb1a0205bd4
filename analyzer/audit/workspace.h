#pragma once

#include "audit/devices.h"
#include "audit/held_commands.h"
#include "audit/reporter.h"
#include "base/budget.h"

namespace t10pi::audit {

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

}  // namespace t10pi::audit
