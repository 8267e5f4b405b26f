// Writes down the edges that the other passes have decided on.
//
//     all: a                    build all: phony always || a
//     a: in ; cp $< $@          build a: recipe_1 in
//     b: in ; cp $? $@          build b: fallback_2 in
#pragma once

#include "mk2ninja/ninja/lower/analysis.h"
#include "mk2ninja/ninja/lower/plan.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

/// The translation that a plan is for.
struct PlanContext {
  const Session& session;
  const TranslationOptions& options;
  const Settings& settings;
  const Layout& layout;
  Scopes& scopes;  ///< It is not const only because it remembers its answers.
};

Plan plan_edges(const Analysis& analysis, const PlanContext& context);

}  // namespace mk2ninja
