#include "route.h"

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

bool can_manifest_serve(const NinjaCall* typed, const TreeSnapshot& snapshot) {
  // If we cannot tell the goals, the manifest must be right for any.
  if (typed == nullptr) return snapshot.goal_lists().different_as_goals.empty();
  // If the standard input is a file, each recipe must go on reading where the last one stopped,
  // which takes one process that starts them all.
  if (has_file_as_input() || typed->goals_take_turns()) return false;
  if (typed->goals.empty()) return true;
  const GoalLists lists = snapshot.goal_lists();
  return std::none_of(typed->goals.begin(), typed->goals.end(), [&](const std::string& goal) {
    const Name name = Name::find(goal);
    return has(lists.different_as_goals, name) ||
           (typed->goals.size() > 1 && has(lists.handed_over, name));
  });
}

/// Whatever Ninja was asked for, it then finds an edge that builds it with the right variables.
std::vector<StandInEdge> edge_for_each_target(const TranslatedTree& tree, EdgeCall::Kind kind) {
  std::vector<StandInEdge> edges{{{}, {kind}}};
  if (!tree.is_open()) return edges;
  for (const std::string& name : tree.snapshot().targets().all()) {
    edges.push_back({{name}, {kind, {name}}});
  }
  return edges;
}

}  // namespace

Route choose_route(const EdgeRun& run) {
  const NinjaCall* typed = run.typed();
  const TranslatedTree& tree = run.tree;
  if (typed != nullptr && typed->words == Strings{tree.layout().manifest()}) return Route::manifest;
  if (has_own_variables(run) || !tree.is_open() || find_unknown_goal(run)) return Route::anew;
  if (can_manifest_serve(typed, tree.snapshot())) return Route::manifest;
  const TreeInfo& info = tree.snapshot().info();
  return info.has_database && !info.makefiles_read_goals ? Route::restored : Route::anew;
}

std::vector<StandInEdge> edges_for(Route route, const EdgeRun& run) {
  const EdgeCall::Kind kind = route == Route::anew ? EdgeCall::Kind::call : EdgeCall::Kind::goal;
  const NinjaCall* typed = run.typed();
  if (typed == nullptr) return edge_for_each_target(run.tree, kind);
  for (const std::string& word : typed->words) {
    if (!can_be_ninja_target(word)) refuse_word(word, "as a word of make's");
  }
  return {{typed->words, {kind, route == Route::anew ? typed->words : typed->goals}}};
}

bool has_own_variables(const EdgeRun& run) {
  const NinjaCall* typed = run.typed();
  return (typed != nullptr && !typed->assignments.empty()) || !run.new_variables().empty();
}

std::optional<std::string> find_unknown_goal(const EdgeRun& run) {
  const Strings goals = run.typed_goals();
  if (!run.tree.is_open() || goals.empty()) return std::nullopt;
  const NameList targets = run.tree.snapshot().targets();
  for (const std::string& goal : goals) {
    // `x.c^` is Ninja's own way to name what is made from a file.
    if (!targets.has(goal) && !run.tree.layout().is_internal(goal) && !goal.ends_with('^')) {
      return goal;
    }
  }
  return std::nullopt;
}

bool is_one_handed_over_goal(const EdgeRun& run) {
  const Strings goals = run.typed_goals();
  if (goals.size() != 1) return false;
  // Decoding the list interns its names, so that must come before `Name::find`.
  const std::vector<Name> handed_over = run.tree.snapshot().goal_lists().handed_over;
  return has(handed_over, Name::find(goals.front()));
}

void refuse_word(std::string_view word, std::string_view why) {
  constexpr std::size_t kLongestShown = 40;
  const std::string_view shown = word.substr(0, std::min(word.find('='), kLongestShown));
  throw Error(concat("Ninja cannot take '", escape_line_breaks(shown), shown == word ? "" : "...",
                     "' ", why, "; give these words to mk2ninja --run --saved"));
}

}  // namespace mk2ninja
