// Finds the files that a recipe read although an edit of them would not have it run again.
//
//     out: in ; sed -f fix.sed in > out      Nothing says that `out` depends on fix.sed, so that is
//                                            an unlisted input.
#pragma once

#include "mk2ninja/audit/races.h"

namespace mk2ninja {

/// For each such file, the recipes that read it.
using UnlistedInputs = std::map<std::string_view, std::vector<TargetRun>>;

/// A read that is part of one of the `races` is left out, since that reports it already.
UnlistedInputs find_unlisted_inputs(const BuildOrder& order, const ProjectFiles& project,
                                    const std::vector<Race>& races);

}  // namespace mk2ninja
