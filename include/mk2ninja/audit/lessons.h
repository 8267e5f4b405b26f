// Turns races into the order that is saved, and decides what stays of an earlier one.
#pragma once

#include "mk2ninja/audit/races.h"
#include "mk2ninja/graph/order_file.h"

namespace mk2ninja {

/// The pairs for `races`, and those of `earlier` that this audit could not judge.
std::vector<SavedPair> renew_order(const std::vector<SavedPair>& earlier,
                                   const std::vector<Race>& races, BuildOrder& order,
                                   const std::string& tree);

}  // namespace mk2ninja
