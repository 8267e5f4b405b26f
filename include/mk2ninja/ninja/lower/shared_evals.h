// Finds the recipes whose `$(eval)` another recipe could see. Each fallback edge is a process of
// its own, and would miss what another has assigned.
//
//     all: a b
//     a: ; $(eval X := 1)       A hazard, since b reads X.
//     b: ; echo $X
#pragma once

#include "mk2ninja/ninja/lower/foreseen_recipes.h"

namespace mk2ninja {

Hazards find_shared_evals(const Survey& survey, const ForeseenRecipes& recipes,
                          Foresight& foresight);

}  // namespace mk2ninja
