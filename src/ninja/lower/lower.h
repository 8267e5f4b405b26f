// From makefiles that have been read to the plan of a manifest. lower.cpp lists the passes.
#pragma once

#include <string>
#include <vector>

#include "handovers.h"
#include "learned_waits.h"
#include "mk2ninja/base/name.h"
#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/lower/plan.h"
#include "mk2ninja/ninja/settings.h"
#include "name_claims.h"
#include "ownership.h"

namespace mk2ninja {

// All that the passes have found out about the targets, from which the planner writes the edges.

/// The table that each pass of the lowering has returned, in the order of the passes.
struct Analysis {
  /// MAKECMDGOALS was used while the makefiles were read, so other goals must read them anew.
  bool makefiles_read_goals = false;
  /// The goal that stands for a call without one. Empty if the translation named its goals.
  std::string default_goal;

  Survey survey;
  SpeculatedRecipes recipes;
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

// Finds what decided that the makefiles were up to date, so that the check can watch it.
//
//     Makefile: Makefile.in ; ./config.status      The times of both files are watched.
//     version.mk: FORCE ; ./write-version          The check runs this rule on every build.

class Session;

struct MakefileRules {
  /// The targets that were brought up to date along with the makefiles.
  std::vector<Name> made;
  /// Some makefile has a rule that runs every time.
  bool always_run = false;
};

struct Lowering {
  Analysis analysis;
  Settings settings;  ///< The call, with all that the makefiles have used of its environment.
  Plan plan;
  MakefileRules makefile_rules;
};

/// Writes nothing. The session's observer notes what the result depends on.
Lowering lower(Session& session, const TranslationOptions& options, Settings settings);

}  // namespace mk2ninja
