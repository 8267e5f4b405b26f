// The script that every native command sources. It sets the exported variables, and defines the
// shell functions `recipe` and `compile`, which native_command.h shows in use.
#pragma once

#include <string>

#include "mk2ninja/ninja/lower/planner.h"

namespace mk2ninja {

std::string render_prologue(const Analysis& analysis, const PlanContext& context);

/// The lines that a recipe with this environment needs after the prologue. Mostly there are none.
std::string render_extra_exports(const EnvironmentChanges& environment,
                                 const EnvironmentChanges& common, const Settings& settings);

}  // namespace mk2ninja
