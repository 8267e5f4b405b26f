// Translating a tree again, from within one of its edges.
#pragma once

#include "edge_run.h"
#include "mk2ninja/ninja/translation.h"

namespace mk2ninja {

void announce_regeneration(EdgeRun& run, const Staleness& staleness);

/// `replay` has the results of the commands that the check has just run. No manifest is written if
/// the makefiles have begun to read a variable that is new in the environment, since the manifest
/// would outlast this build.
Verdict translate_again(EdgeRun& run, Replay replay = {}, OldParts old_parts = OldParts::remove);

}  // namespace mk2ninja
