// `mk2ninja --recipe`: runs the commands of one native edge. recipe_call.h shows how it is called.
#pragma once

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/ninja/recipe_call.h"

namespace mk2ninja {

/// Runs the steps as make runs the lines of a recipe, and deletes the targets where make would.
/// Returns the exit status for Ninja, or dies of the signal that interrupted it.
int run_recipe(const RecipeCall& call, Runtime& runtime);

}  // namespace mk2ninja
