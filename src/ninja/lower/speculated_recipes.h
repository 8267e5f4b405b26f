// Expands a recipe ahead of time, with no effect on anything.
#pragma once

#include <memory>
#include <vector>

#include "fallback_reason.h"
#include "mk2ninja/command/recipe_effects.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/make/graph/target_variables.h"
#include "survey.h"

namespace mk2ninja {

/// What a recipe and its environment come to.
struct Expansion {
  ExpandedRecipe recipe;
  std::vector<Message> messages;  ///< Make prints them before it starts the first command.
  std::shared_ptr<const EnvironmentChanges> environment;
  /// Set if make could get another text when it comes to the recipe.
  FallbackReason doubt;
  std::vector<Name> assigned;  ///< Variables that the recipe sets for all that follow.
  bool evals_more = false;     ///< It has an `$(eval)` that may do more than assign.
  bool runs_make = false;
  bool reads_flags = false;   ///< It uses MAKEFLAGS, which has the `-j` of each build.
  bool reads_goals = false;   ///< It uses MAKECMDGOALS.
  bool names_target = false;  ///< It uses `$@`.

  bool is_certain() const { return !doubt; }
  bool does_nothing() const { return recipe.commands.empty() && messages.empty(); }
  bool same_commands(const Expansion& other) const;
};

/// How the passes ask what make would do. It is not const only because it remembers its answers.
class Speculator {
 public:
  Speculator(Evaluator& evaluator, Scopes& scopes);

  Expansion expand(Node& node) { return expand_in(scopes_.of(node), node); }
  /// As if the node had these target variables.
  Expansion expand_in(const Scope* scope, const Node& node) { return expand(node, scope, nullptr); }
  /// The variables that the node's recipe and its environment take from outside.
  std::vector<Name> variables_read_by(Node& node);

  /// The variables that the node gets from the first target to need it. Null if there are none.
  const Scope* inherited_by(const Node& node);
  Scopes& scopes() { return scopes_; }
  /// What a recipe without variables of its own gets.
  const std::shared_ptr<const EnvironmentChanges>& common_environment() const { return common_; }

 private:
  Expansion expand(const Node& node, const Scope* scope, std::vector<Name>* reads);
  bool shares_common_environment(const Scope* scope) const;

  Evaluator& evaluator_;
  Scopes& scopes_;
  std::shared_ptr<const EnvironmentChanges> common_;
  bool common_is_shared_ = false;  // It is the same for every target.
  bool common_reads_goals_ = false;
  NameSet common_reads_;
};

// Expands every recipe, and reads off its text what it does to files.
//
//     a.o: a.c ; $(CC) -c $< -o $@       `cc -c a.c -o a.o`, a compile that writes a.o.
//     log: a.o ; echo $? >> $@           The text is in doubt, since `$?` depends on the times.

struct SpeculatedRecipe : Expansion {
  std::vector<CompileCommand> compiles;  ///< Without their arguments.
  RecipeEffects effects;  ///< One of many rare recipes is not read, and so may do anything.

  /// Whether the recipe is one compiler call that is sure to write the target.
  bool is_plain_compile(const Node& node) const {
    return compiles.size() == 1 && compiles.front().directory.empty() &&
           compiles.front().output == node.name.text();
  }
};

struct SpeculatedRecipes {
  NodeMap<SpeculatedRecipe> of_node;
  /// What a recipe without variables of its own gets.
  std::shared_ptr<const EnvironmentChanges> common_environment;

  /// It is empty for a node whose recipe no edge will run.
  const SpeculatedRecipe& operator[](const Node& node) const { return of_node[node]; }
};

SpeculatedRecipes speculate_recipes(const Survey& survey, Speculator& speculator);

}  // namespace mk2ninja
