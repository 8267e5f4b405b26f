#include "route.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"

namespace mk2ninja {

namespace {

bool needs_one_call(const TranslatedTree& tree, const NinjaCall& call) {
  // Only one process can know how far the recipes before it have read.
  if (has_file_as_input() || call.goals_take_turns()) return true;
  if (call.goals.empty()) return false;
  const GoalLists lists = stored_goal_lists(tree.reader());
  return std::any_of(call.goals.begin(), call.goals.end(), [&](const std::string& goal) {
    const Name name = Name::find(goal);
    return has(lists.unusual, name) || (call.goals.size() > 1 && has(lists.handed_over, name));
  });
}

/// Whatever Ninja was asked for, it then finds an edge that builds it with the right variables.
std::vector<StandInEdge> edge_for_each_target(const TranslatedTree& tree, EdgeCall::Kind kind) {
  std::vector<StandInEdge> edges{{{}, {kind}}};
  if (!tree.is_open()) return edges;
  for (const std::string& name : stored_targets(tree.reader()).all()) {
    edges.push_back({{name}, {kind, {name}}});
  }
  return edges;
}

}  // namespace

bool has_own_variables(const TranslatedTree& tree) {
  const NinjaCall* call = tree.call();
  return (call != nullptr && !call->assignments.empty()) || !tree.new_variables().empty();
}

Route choose_route(const TranslatedTree& tree) {
  const NinjaCall* call = tree.call();
  if (call != nullptr && call->words == Strings{tree.layout().manifest()}) return Route::manifest;
  if (has_own_variables(tree) || !tree.is_open() || tree.unknown_goal()) return Route::anew;
  const bool is_usual = call != nullptr ? !needs_one_call(tree, *call)
                                        : stored_goal_lists(tree.reader()).unusual.empty();
  if (is_usual) return Route::manifest;
  return tree.info().has_database && !tree.info().depends_on_goals ? Route::restored : Route::anew;
}

std::vector<StandInEdge> edges_for(Route route, const TranslatedTree& tree) {
  const EdgeCall::Kind kind = route == Route::anew ? EdgeCall::Kind::call : EdgeCall::Kind::goal;
  const NinjaCall* call = tree.call();
  if (call == nullptr) return edge_for_each_target(tree, kind);
  for (const std::string& word : call->words) {
    if (!can_be_ninja_target(word)) refuse_word(word, "as a word of make's");
  }
  return {{call->words, {kind, route == Route::anew ? call->words : call->goals}}};
}

void refuse_word(std::string_view word, std::string_view why) {
  constexpr std::size_t kLongestShown = 40;
  const std::string_view shown = word.substr(0, std::min(word.find('='), kLongestShown));
  throw Error(concat("Ninja cannot take '", escape_line_breaks(shown), shown == word ? "" : "...",
                     "' ", why, "; give these words to mk2ninja --run --saved"));
}

}  // namespace mk2ninja
