// Finds the edges whose headers go to Ninja's deps log, and not into the manifest.
//
//     a.o: a.c ; cc -MMD -c a.c
//     -include a.d
//
// a.d is read and watched like any makefile. The log only spares Ninja the reading of long lists,
// and keeps the manifest the same as they change. So a wrong choice here costs only time.
#pragma once

#include "roles.h"

namespace mk2ninja {

/// For each such target, the included file that its compiler writes.
NodeMap<Name> find_compiler_depfiles(const Survey& survey, const SpeculatedRecipes& recipes,
                                     const Roles& roles, const Database& database,
                                     const Observations& observations);

}  // namespace mk2ninja
