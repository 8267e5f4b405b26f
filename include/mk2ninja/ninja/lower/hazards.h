// Finds the targets below which one recipe may change files behind Ninja's back. Ninja looks at
// every file once, when it starts.
//
//     out: step .WAIT src      Ninja has looked at src before step may rewrite it.
//     all: clean prog          The same, once an audit has learned that prog waits for clean.
//     distclean: clean ; ...   After clean, the state folder that the next edge needs may be gone.
#pragma once

#include "mk2ninja/ninja/lower/learned_waits.h"
#include "mk2ninja/ninja/lower/roles.h"

namespace mk2ninja {

Hazards find_file_hazards(const Survey& survey, const ForeseenRecipes& recipes, const Roles& roles,
                          const LearnedWaits& waits, const Modes& modes);

}  // namespace mk2ninja
