// Guesses which recipes need the terminal, and so run in Ninja's `console` pool. A wrong guess
// changes how a build looks, or how many jobs it runs at once.
//
//     prog: a.o ; cc a.o -o $@
//     test: prog ; ./prog       This gets it: it is asked for by name, and makes no file.
#pragma once

#include "roles.h"

namespace mk2ninja {

NodeSet find_console_recipes(const Survey& survey, const SpeculatedRecipes& recipes,
                             const Roles& roles);

}  // namespace mk2ninja
