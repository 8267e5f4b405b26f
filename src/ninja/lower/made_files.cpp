#include "mk2ninja/ninja/lower/made_files.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {

NameList list_made_files(const Survey& survey, const ForeseenRecipes& recipes) {
  NameList made;
  for (const Node* node : survey.order) {
    if (node->recipe == nullptr) continue;
    const Strings files = recipes[*node].effects.made_files();
    for (const std::string& path : files) made.add(path);
    if (!node->marks.phony && !has(files, node->name.text())) {
      made.add(normalize_path(node->name.text()));
    }
  }
  return made;
}

bool may_generate_for_compiles(const Survey& survey, const ForeseenRecipes& recipes,
                               const Roles& roles) {
  const auto is_object = [](const Link& link) {
    return guess::is_object_file(link.node->name.text());
  };
  const auto may_generate = [&](const Node* node) {
    const ForeseenRecipe& foreseen = recipes[*node];
    return roles[*node].has_command() && foreseen.compiles.empty() &&
           (foreseen.effects.runs_unknown_program || !foreseen.effects.files.empty()) &&
           std::none_of(node->links.begin(), node->links.end(), is_object);
  };
  const std::span<Node* const> nodes = survey.under_default_goals();
  return std::any_of(nodes.begin(), nodes.end(), may_generate);
}

}  // namespace mk2ninja
