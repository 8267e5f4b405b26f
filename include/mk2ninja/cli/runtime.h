#pragma once

#include "mk2ninja/audit/order_gate.h"
#include "mk2ninja/audit/race_hint.h"
#include "mk2ninja/audit/recorder.h"
#include "mk2ninja/compdb/compile_lister.h"
#include "mk2ninja/exec/effects.h"
#include "mk2ninja/history/job_logger.h"
#include "mk2ninja/history/memory_gate.h"
#include "mk2ninja/ninja/make_commands.h"
#include "mk2ninja/ui/cache_tally.h"
#include "mk2ninja/ui/debug_output.h"
#include "mk2ninja/ui/output_sync.h"
#include "mk2ninja/ui/stats.h"
#include "mk2ninja/ui/status_line.h"

namespace mk2ninja {

/// Owns the parts of one process, and connects them. Only the flows in cli/ see it.
struct Runtime {
  explicit Runtime(Host machine = {});

  Host host;
  Console console;
  Environment environment = Environment::of_process();
  MakeSetup setup;
  BuildEvents events;
  Reuse reuse{console, environment, host};
  History history{environment};
  JobSlots slots{host};
  RealEffects effects{reuse, environment, slots, events};
  Observer observer{effects, host};
  const BuildContext context{host, console, environment, observer, reuse, slots, events};

  // The listeners.
  JobLogger job_logger{history, host};
  MemoryGate memory_gate{history, host.clock};
  OutputSync sync{console, environment};
  Display display{console, environment, host.clock, history};
  ProgressLine progress{console, environment, host.clock, history};
  DebugOutput debug{console};
  Stats stats{reuse};
  CacheTally cache_tally{reuse};
  AuditRecorder audit{environment, observer};
  OrderKeeper order;
  RaceHint race_hint{context, setup};
  CompileCollector compiles{context, setup};
  MakeCommands make_commands;

  /// Makes this process the top of an audit.
  void lead_audit();
  /// Makes `settings` ours and those of every child.
  void adopt(TreeSettings settings);
  /// The first of our processes in a build calls this.
  void begin_build() const;
  /// Gives back what was taken from the system, and writes what was collected.
  void close();

 private:
  void take_part_in_audit();
};

}  // namespace mk2ninja
