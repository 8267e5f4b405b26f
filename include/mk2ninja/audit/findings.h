// Gathers races by their cause, and words the make lines that mend them.
#pragma once

#include "mk2ninja/audit/races.h"

namespace mk2ninja {

struct Finding {
  /// One for each pair of targets that needs an order. All meet in the same make.
  std::vector<const Race*> races;
  Strings mends;
};

/// Leaves out the races that the mends of others would settle too.
std::vector<Finding> gather_findings(const std::vector<Race>& races);

}  // namespace mk2ninja
