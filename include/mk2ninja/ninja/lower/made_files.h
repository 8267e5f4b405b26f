// The files that the recipes are known to make. If a command fails for want of one, the makefile
// probably lacks an order, and the edge gives a hint.
//
//     all: gen a.o
//     gen: ; echo 1 > gen.h     gen.h is made, though it is no target.
#pragma once

#include "mk2ninja/ninja/lower/roles.h"
#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {

NameList list_made_files(const Survey& survey, const ForeseenRecipes& recipes);
/// Whether the default goals have a recipe whose result a compile could need without saying so.
bool may_generate_for_compiles(const Survey& survey, const ForeseenRecipes& recipes,
                               const Roles& roles);

}  // namespace mk2ninja
