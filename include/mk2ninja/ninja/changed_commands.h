// For `--track-commands`: finds when each target's command last changed. The change becomes a
// stamp file with that time, and the stamp an input. Unlike Ninja's own log, this leaves alone what
// was built before the history began.
//
//     a.o: a.c ; cc $(CFLAGS) -c a.c        With new CFLAGS:  build a.o: ... | parts/changed-TIME
#pragma once

#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/lower/handovers.h"

namespace mk2ninja {

struct ChangedCommands {
  /// It is kept even without the option, which may be given later.
  CommandHistory history;
  NodeMap<Time> last_change;  ///< 0 if there was none.
};

/// A command that is not as `before` has it has changed `now`.
ChangedCommands find_changed_commands(const Survey& survey, const SpeculatedRecipes& recipes,
                                      const Roles& roles, const Handovers& handovers,
                                      const GlobalVariables& variables,
                                      const CommandHistory& before, Time now);

}  // namespace mk2ninja
