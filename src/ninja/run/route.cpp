#include "mk2ninja/ninja/run/route.h"

#include <algorithm>

namespace mk2ninja {
namespace {

using Server = Route::Server;

bool lists(const std::vector<Name>& names, const std::string& goal) {
  return has(names, Name::find(goal));
}

std::optional<std::string> find_unknown_goal(const Strings& goals, const TreeFacts& tree) {
  for (const std::string& goal : goals) {
    // `x.c^` is Ninja's own way to name what is made from a file.
    if (!tree.targets.has(goal) && !tree.layout.is_internal(goal) && !goal.ends_with('^'))
      return goal;
  }
  return std::nullopt;
}

bool can_manifest_serve(const NinjaCall* typed, const TreeFacts& tree) {
  // If we cannot tell the goals, the manifest must be right for any.
  if (typed == nullptr) return tree.goals.different_as_goals.empty();
  // If the standard input is a file, each recipe must go on reading where the last one stopped,
  // which takes one process that starts them all.
  if (tree.has_file_as_input || typed->goals_take_turns()) return false;
  return std::none_of(typed->goals.begin(), typed->goals.end(), [&](const std::string& goal) {
    return lists(tree.goals.different_as_goals, goal) ||
           (typed->goals.size() > 1 && lists(tree.goals.handed_over, goal));
  });
}

}  // namespace

Route choose_route(const NinjaCall* typed, const TreeFacts& tree) {
  const Strings goals = typed != nullptr ? typed->goals : Strings();
  const bool has_own_variables =
      tree.has_new_variables || (typed != nullptr && !typed->assignments.empty());
  Route route{.unknown_goal = tree.info ? find_unknown_goal(goals, tree) : std::nullopt};
  if (tree.is_read_only) {
    route.server = Server::check;
  } else if (typed != nullptr && typed->words == Strings{tree.layout.manifest()}) {
    route.server = Server::manifest;
  } else if (has_own_variables || !tree.info || route.unknown_goal) {
    route.server = Server::anew;
  } else if (!can_manifest_serve(typed, tree)) {
    const bool has_rules = tree.info->has_database && !tree.info->makefiles_read_goals;
    route.server = has_rules ? Server::restored : Server::anew;
  }

  // A call that reads the makefiles for itself does not use the translation, and would run each
  // `$(shell)` a second time. But a goal that the manifest does not know may be new in them.
  const bool reads_makefiles = route.server == Server::anew ||
                               (tree.info && tree.info->makefiles_read_goals && goals.size() == 1 &&
                                lists(tree.goals.handed_over, goals.front()));
  if (has_own_variables || tree.is_read_only || (reads_makefiles && !route.unknown_goal)) {
    route.comparison = Route::Comparison::nothing;
  } else if (route.unknown_goal) {
    route.comparison = Route::Comparison::files;
  }
  return route;
}

std::vector<StandInEdge> edges_for(Server server, const NinjaCall* typed, const NameList& targets) {
  const EdgeCall::Kind kind = server == Server::anew ? EdgeCall::Kind::call : EdgeCall::Kind::goal;
  if (typed == nullptr) {
    // Whatever Ninja was asked for, it then finds an edge that builds it with the right variables.
    std::vector<StandInEdge> edges{{{}, {kind}}};
    for (const std::string& name : targets.all()) edges.push_back({{name}, {kind, {name}}});
    return edges;
  }
  for (const std::string& word : typed->words) {
    if (!can_be_ninja_target(word)) refuse_word(word, "as a word of make's");
  }
  return {{typed->words, {kind, server == Server::anew ? typed->words : typed->goals}}};
}

void refuse_word(std::string_view word, std::string_view why) {
  constexpr std::size_t kLongestShown = 40;
  const std::string_view shown = word.substr(0, std::min(word.find('='), kLongestShown));
  throw Error(concat("Ninja cannot take '", escape_line_breaks(shown), shown == word ? "" : "...",
                     "' ", why, "; give these words to mk2ninja --run --saved"));
}

}  // namespace mk2ninja
