// What a translation puts into the compile database.
#pragma once

#include "mk2ninja/ninja/decisions.h"

namespace mk2ninja {

/// Lists the compiles of all targets. `saved` is the environment that the translation has saved.
void write_compile_database(const Lowering& lowering, const EnvironmentChanges& saved);

/// Adds those of the sub-makes under the default goals. A regeneration leaves that to its build.
void list_compiles_of_sub_makes(const Lowering& lowering);

}  // namespace mk2ninja
