// All that the passes have found out about the targets, from which the planner writes the edges.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/ninja/lower/changed_commands.h"
#include "mk2ninja/ninja/lower/learned_waits.h"
#include "mk2ninja/ninja/lower/name_claims.h"
#include "mk2ninja/ninja/lower/ownership.h"

namespace mk2ninja {

/// The table that each pass of the lowering has returned, in the order of the passes.
struct Analysis {
  /// MAKECMDGOALS was used while the makefiles were read, so other goals must read them anew.
  bool makefiles_read_goals = false;
  /// The goal that stands for a call without one. Empty if the translation named its goals.
  std::string default_goal;

  Survey survey;
  ForeseenRecipes recipes;
  SecondaryFiles secondary_files;
  Roles roles;
  NodeMap<Name> depfiles;
  NameClaims claims;
  LearnedWaits learned_waits;
  Handovers handovers;
  /// Targets that keep their edges, though some command or order is another when they are the goal.
  std::vector<Name> different_as_goals;
  NodeMap<Output> outputs;
  NodeSet console_recipes;
  ChangedCommands changed_commands;
};

}  // namespace mk2ninja
