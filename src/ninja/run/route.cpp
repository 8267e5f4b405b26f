#include "mk2ninja/ninja/run/route.h"

#include <fmt/format.h>

#include <set>

#include "mk2ninja/ninja/emit/manifest.h"

namespace mk2ninja {
namespace {

// A manifest can spell `|` in a name only through a variable.
constexpr std::string_view kCallRule = R"(
bar = |
rule call
  command = $executor $call
  generator = 1
  pool = console
)";

std::string output_of_edge(const Layout& layout, std::size_t index) {
  return layout.file(fmt::format("call-{}", index + 1));
}

std::string first_line() { return concat(kManifestSignature, " for one call of Ninja.\n"); }

bool is_stand_in(const std::string& path) {
  return read_start(path, first_line().size()) == first_line();
}

using Server = Route::Server;

bool lists(const std::vector<Name>& names, const std::string& goal) {
  return has(names, Name::find(goal));
}

/// `x.c^` is Ninja's way to name what is made from a file.
bool is_ninjas_own(const std::string& goal, const TreeFacts& tree) {
  return tree.layout.is_internal(goal) || goal.ends_with('^');
}

std::optional<std::string> find_unknown_goal(const Strings& goals, const TreeFacts& tree) {
  for (const std::string& goal : goals) {
    if (!tree.targets.has(goal) && !is_ninjas_own(goal, tree)) return goal;
  }
  return std::nullopt;
}

bool has_ninjas_own_goal(const Strings& goals, const TreeFacts& tree) {
  return std::ranges::any_of(goals,
                             [&tree](const auto& goal) { return is_ninjas_own(goal, tree); });
}

bool can_manifest_serve(const NinjaCall* typed, const TreeFacts& tree) {
  // If we cannot tell the goals, the manifest must be right for any.
  if (typed == nullptr) return tree.goals.different_as_goals.empty();
  // If the standard input is a file, each recipe must go on reading where the last one stopped,
  // which takes one process that starts them all.
  if (tree.has_file_as_input || typed->goals_take_turns()) return false;
  // One process restores a recipe in less time than Ninja takes to start an edge, and it knows when
  // the build ends. Nor can a manifest tell Ninja which edge to start first.
  if (tree.needs_one_process && !has_ninjas_own_goal(typed->goals, tree)) return false;
  return std::ranges::none_of(typed->goals, [&](const std::string& goal) {
    return lists(tree.goals.different_as_goals, goal) ||
           (typed->goals.size() > 1 && lists(tree.goals.handed_over, goal));
  });
}

}  // namespace

std::string render_stand_in(const std::vector<StandInEdge>& edges, const Layout& layout,
                            const Settings& settings, std::string_view settings_id,
                            std::string_view run_id) {
  const EdgeOrigin origin{layout.manifest(), std::string(settings_id)};
  const std::string before_check =
      fmt::format("export {}={}; ", kStandInVariable, shell_quote(run_id));
  std::string text = concat(
      first_line(),
      render_check(layout, origin, settings.concealed().arguments, program_path(), before_check),
      kCallRule);
  std::set<std::string> named{layout.manifest()};
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto& [words, call] = edges[i];
    const std::string output = output_of_edge(layout, i);
    text += fmt::format("build {}: call\n  call = {}\n  description = MAKE {}\n", output,
                        escape_value(call.format()),
                        words.empty() ? "the default goal" : escape_value(join(words, " ")));
    for (const std::string& word : words) {
      if (!named.insert(normalize_path(word)).second) continue;
      text += fmt::format("build {}: phony {}\n", replace_all(escape_path(word), "|", "${bar}"),
                          output);
    }
  }
  return text + fmt::format("default {}\n", output_of_edge(layout, 0));
}

void put_stand_in(const Layout& layout, std::string_view text) {
  if (!is_stand_in(layout.manifest())) keep_copy(layout.manifest(), layout.set_aside());
  // The words of a call may hold a secret.
  replace_file(layout.manifest(), text, Visibility::owner_only, layout.folder());
}

void put_manifest_back(const Layout& layout) {
  if (is_stand_in(layout.manifest()) && entry_exists(layout.set_aside())) {
    move_file(layout.set_aside(), layout.manifest());
  }
}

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
    const bool has_rules = tree.info->has_database && (!tree.info->makefiles_read_goals ||
                                                       (typed != nullptr && goals.empty()));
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
