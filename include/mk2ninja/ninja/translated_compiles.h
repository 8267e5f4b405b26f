// What a translation puts into the compile database.
#pragma once

#include "mk2ninja/ninja/lower/analysis.h"

namespace mk2ninja {

struct Runtime;

/// Lists the compiles of all targets. `saved` is the environment that the translation has saved.
void write_compile_database(const Runtime& runtime, const Analysis& analysis,
                            const EnvironmentChanges& saved);

/// Adds those of the sub-makes under the default goals. A regeneration leaves that to its build.
void list_compiles_of_sub_makes(Session& session, const Analysis& analysis);

}  // namespace mk2ninja
