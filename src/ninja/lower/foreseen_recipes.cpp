#include "mk2ninja/ninja/lower/foreseen_recipes.h"

namespace mk2ninja {

ForeseenRecipes foresee_recipes(const Survey& survey, Foresight& foresight) {
  ForeseenRecipes recipes{.common_environment = foresight.common_environment()};
  for (Node* node : survey.order) {
    const Visit& visit = survey[*node];
    if (node->recipe == nullptr || visit.is_made_with_makefiles() || visit.is_unresolvable()) {
      continue;
    }
    ForeseenRecipe& foreseen = recipes.of_node[*node] = {foresight.expand(*node)};
    const std::vector<std::string_view> lines = lines_of(foreseen.recipe.commands);
    foreseen.compiles = find_compile_commands(lines);
    foreseen.effects = RecipeEffects::of(lines, foreseen.compiles);
    // No later pass needs the arguments, and they take much room.
    for (CompileCommand& compile : foreseen.compiles) compile.arguments = Strings();
  }
  return recipes;
}

}  // namespace mk2ninja
