// Finds the files that keep their edges, although they have other variables when they are the
// goal. If Ninja is asked for one, the check leaves the whole call to the executor.
//
//     prog: CFLAGS += -O2
//     prog: x.o                 `ninja x.o` asks for the very edge that prog needs,
//     x.o: ; cc $(CFLAGS) ...   but `make x.o` would compile without -O2.
#pragma once

#include <vector>

#include "mk2ninja/ninja/lower/handovers.h"

namespace mk2ninja {

std::vector<Name> find_files_with_other_variables_as_goals(const Survey& survey,
                                                           const SpeculatedRecipes& recipes,
                                                           const Handovers& handovers,
                                                           const Modes& modes,
                                                           Speculator& speculator);

}  // namespace mk2ninja
