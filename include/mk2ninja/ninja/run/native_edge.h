// `mk2ninja --recipe`: runs the commands of one native edge. edge_call.h shows how it is called.
#pragma once

#include "mk2ninja/exec/recipe_run.h"
#include "mk2ninja/ninja/edge_call.h"

namespace mk2ninja {

/// Returns the exit status for Ninja, or dies of the signal that interrupted the recipe.
int run_native_edge(const RecipeCall& call, const BuildContext& context);

}  // namespace mk2ninja
