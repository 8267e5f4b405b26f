// From makefiles that have been read to the plan of a manifest. lower.cpp lists the passes.
#pragma once

#include "mk2ninja/ninja/lower/analysis.h"
#include "mk2ninja/ninja/lower/makefile_rules.h"
#include "mk2ninja/ninja/lower/plan.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

struct Lowering {
  Analysis analysis;
  Settings settings;  ///< The call, with all that the makefiles have used of its environment.
  Plan plan;
  MakefileRules makefile_rules;
};

/// Writes nothing. The session's observer notes what the result depends on.
Lowering lower(Session& session, const TranslationOptions& options, Settings settings);

}  // namespace mk2ninja
