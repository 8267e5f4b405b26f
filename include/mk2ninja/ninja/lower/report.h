// What a translation tells people about itself.
#pragma once

#include <string>

#include "mk2ninja/ninja/lower/lower.h"
#include "mk2ninja/ninja/lower/plan.h"

namespace mk2ninja {

/// `--explain`: one target, or with no name every target that has a recipe or needs the executor.
std::string explain_targets(Session& session, const Analysis& analysis, std::string_view target);
/// `--graph`: Graphviz text for one target, or with no name for the default goals.
std::string draw_graph(Session& session, const Analysis& analysis, std::string_view target);
/// `3 native edges, 1 fallback edge`
std::string count_edges(const Plan& plan);

/// Throws make's error for a target without a rule, with a hint if it may be misspelled.
[[noreturn]] void fail_without_rule(const Database& database, std::string_view target);

}  // namespace mk2ninja
