// Expands every recipe, and reads off its text what it does to files.
//
//     a.o: a.c ; $(CC) -c $< -o $@       `cc -c a.c -o a.o`, a compile that writes a.o.
//     log: a.o ; echo $? >> $@           The text is in doubt, since `$?` depends on the times.
#pragma once

#include <memory>
#include <vector>

#include "mk2ninja/command/recipe_effects.h"
#include "mk2ninja/ninja/lower/speculated_recipes.h"
#include "mk2ninja/ninja/lower/survey.h"

namespace mk2ninja {

struct ForeseenRecipe : Expansion {
  std::vector<CompileCommand> compiles;  ///< Without their arguments.
  RecipeEffects effects;

  /// Whether the recipe is one compiler call that is sure to write the target.
  bool is_plain_compile(const Node& node) const {
    return compiles.size() == 1 && compiles.front().directory.empty() &&
           compiles.front().output == node.name.text();
  }
};

struct ForeseenRecipes {
  NodeMap<ForeseenRecipe> of_node;
  /// What a recipe without variables of its own gets.
  std::shared_ptr<const EnvironmentChanges> common_environment;

  /// It is empty for a node whose recipe no edge will run.
  const ForeseenRecipe& operator[](const Node& node) const { return of_node[node]; }
};

ForeseenRecipes foresee_recipes(const Survey& survey, Foresight& foresight);

}  // namespace mk2ninja
