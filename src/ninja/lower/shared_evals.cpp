#include "mk2ninja/ninja/lower/shared_evals.h"

namespace mk2ninja {

namespace {

NameSet variables_that_recipes_read(const Survey& survey, Foresight& foresight) {
  NameSet read;
  for (Node* node : survey.order) {
    if (node->recipe == nullptr || survey[*node].is_made_with_makefiles()) continue;
    for (const Name name : foresight.variables_read_by(*node)) read.insert(name);
  }
  return read;
}

}  // namespace

Hazards find_shared_evals(const Survey& survey, const ForeseenRecipes& recipes,
                          Foresight& foresight) {
  using Why = FallbackReason::Kind;
  Hazards hazards;
  std::vector<const Node*> assigning;
  for (const Node* node : survey.order) {
    if (recipes[*node].evals_more) hazards.push_back({node, {Why::recipe_uses_eval, node->name}});
    if (!recipes[*node].assigned.empty()) assigning.push_back(node);
  }
  if (assigning.empty()) return hazards;  // That spares expanding every recipe again.

  const NameSet read = variables_that_recipes_read(survey, foresight);
  for (const Node* node : assigning) {
    for (const Name name : recipes[*node].assigned) {
      if (read.contains(name)) {
        hazards.push_back({node, {Why::recipe_sets_variable, node->name, name}});
      }
    }
  }
  return hazards;
}

}  // namespace mk2ninja
