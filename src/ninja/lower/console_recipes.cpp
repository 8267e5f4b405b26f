#include "console_recipes.h"

namespace mk2ninja {

namespace {

/// An undeclared `run:` counts as phony.
bool makes_no_file(const Node& node, const SpeculatedRecipe& speculated) {
  return node.marks.phony || (speculated.compiles.empty() && !speculated.names_target &&
                              is_action(node, speculated.recipe.commands));
}

bool may_prompt(const SpeculatedRecipe& speculated) {
  const std::vector<Command>& commands = speculated.recipe.commands;
  return speculated.compiles.empty() && std::ranges::any_of(commands, asks_for_input);
}

/// Finds what a user does not sit and watch: the prerequisites of a file's recipe, and the actions
/// that can run side by side.
NodeSet find_background_work(const Survey& survey, const Roles& roles, const NodeSet& actions) {
  const auto is_free_action = [&](const Prerequisite& prerequisite) {
    return actions.contains(*prerequisite.node) && !prerequisite.waits;
  };
  NodeSet background;
  for (const Node* node : survey.order) {
    const bool makes_file = roles[*node].has_command() && !actions.contains(*node);
    if (makes_file || std::ranges::count_if(node->prerequisites, is_free_action) > 1) {
      for (const Prerequisite& prerequisite : node->prerequisites) {
        background.insert(*prerequisite.node);
      }
    }
  }
  return background;
}

}  // namespace

NodeSet find_console_recipes(const Survey& survey, const SpeculatedRecipes& recipes,
                             const Roles& roles) {
  const auto needs_pool = [&](const Node& node) {
    return roles[node].has_command() && (node.marks.phony || !survey.is_one_of_many_rare(node));
  };
  NodeSet actions;
  for (const Node* node : survey.order) {
    if (needs_pool(*node) && makes_no_file(*node, recipes[*node])) actions.insert(*node);
  }
  const NodeSet background = find_background_work(survey, roles, actions);
  NodeSet in_console;
  for (const Node* node : survey.order) {
    if (!needs_pool(*node)) continue;
    const bool is_named_action =
        actions.contains(*node) && !background.contains(*node) &&
        (!survey.is_under_default_goals(*node) || has(survey.default_goals(), node));
    if (is_named_action || may_prompt(recipes[*node])) in_console.insert(*node);
  }
  return in_console;
}

}  // namespace mk2ninja
