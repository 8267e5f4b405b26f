// OrderGate races into the order that is saved, and decides what stays of an earlier one.
//
//     all: gen.h a.o      The race for gen.h is saved as the pair "gen.h, then a.o". A later audit
//                         drops it if the makefile has `a.o: gen.h` by then, or if both recipes
//                         have run without the race. If a.o was up to date, the pair stays.
#pragma once

#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/audit/races.h"

namespace mk2ninja {

/// Returns the pairs for `races`, and those of `earlier` that this audit could not judge.
std::vector<SavedPair> update_order(const std::vector<SavedPair>& earlier,
                                    const std::vector<Race>& races, BuildOrder& order,
                                    const std::string& tree);

}  // namespace mk2ninja
