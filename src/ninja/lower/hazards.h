// Finds the targets below which one recipe may change files behind Ninja's back. Ninja looks at
// every file once, when it starts.
//
//     out: step .WAIT src      Ninja has looked at src before step may rewrite it.
//     all: clean prog          The same, once an audit has learned that prog waits for clean.
//     distclean: clean ; ...   After clean, the state folder that the next edge needs may be gone.
#pragma once

#include "learned_waits.h"
#include "roles.h"
#include "speculated_recipes.h"

namespace mk2ninja {

Hazards find_file_hazards(const Survey& survey, const SpeculatedRecipes& recipes,
                          const Roles& roles, const LearnedWaits& waits, const Modes& modes);

// Finds the recipes whose `$(eval)` another recipe could see. Each fallback edge is a process of
// its own, and would miss what another has assigned.
//
//     all: a b
//     a: ; $(eval X := 1)       A hazard, since b reads X.
//     b: ; echo $X

Hazards find_shared_evals(const Survey& survey, const SpeculatedRecipes& recipes,
                          Speculator& speculator);

}  // namespace mk2ninja
