// The part of the check that keeps the translation true. It translates again if anything has
// changed, and puts right what Ninja has done to its deps log and to our links.
#pragma once

#include "edge_run.h"
#include "mk2ninja/ninja/run/reload.h"

namespace mk2ninja {

Verdict bring_translation_up_to_date(EdgeRun& run);

}  // namespace mk2ninja
