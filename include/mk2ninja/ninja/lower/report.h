// What a translation tells people about itself.
#pragma once

#include <string>
#include <string_view>

namespace mk2ninja {

class Session;
struct Analysis;
struct Plan;

/// `--explain`: one target, or with no name every target that has a recipe or needs the executor.
std::string explain_targets(Session& session, const Analysis& analysis, std::string_view target);
/// `--graph`: Graphviz text for one target, or with no name for the default goals.
std::string draw_graph(Session& session, const Analysis& analysis, std::string_view target);
/// `3 native edges, 1 fallback edge`
std::string count_edges(const Plan& plan);

/// Throws if the first goal has no rule. A later one may get its file from an earlier recipe.
void check_first_goal(const Session& session, const Analysis& analysis);

}  // namespace mk2ninja
