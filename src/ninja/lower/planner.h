// Writes down the edges that the other passes have decided on.
//
//     all: a                    build all: phony always || a
//     a: in ; cp $< $@          build a: recipe_1 in
//     b: in ; cp $? $@          build b: fallback_2 in
#pragma once

#include "lower.h"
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

// Ninja reads the whole manifest on every run, so this makes it smaller. It drops the edges that no
// target leads to, and lets a great number of rarely wanted files share one edge to the executor.
// If there are thousands, it leaves out even their names.
//
//     prog: a.o ; ...
//     t1 t2 ... t1000: ; ...    build t1 t2 ... t1000: phony .mk2ninja/asked-for

Plan trim_plan(Plan plan, const Layout& layout);

}  // namespace mk2ninja
