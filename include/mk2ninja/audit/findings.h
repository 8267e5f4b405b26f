// Gathers races by their cause, and words the make lines that mend them.
//
//     all: gen.h a.o b.o      Both compiles read gen.h. The two races are one finding, and its mend
//                             is the line `a.o b.o: gen.h`.
#pragma once

#include "mk2ninja/audit/races.h"

namespace mk2ninja {

struct Finding {
  /// There is one race for each pair of targets that needs an order. All meet in the same make.
  std::vector<const Race*> races;
  Strings mends;  ///< Lines for the user to add to the makefile.
};

/// Leaves out the races that the mends of others would remove too.
std::vector<Finding> gather_findings(const std::vector<Race>& races);

}  // namespace mk2ninja
