#include "mk2ninja/ninja/lowering/console_recipes.h"

#include "mk2ninja/graph/recipe_kind.h"

namespace mk2ninja {

namespace {

/// An undeclared `run:` counts as phony.
bool makes_no_file(const Node& node, const ForeseenRecipe& foreseen) {
  return node.marks.phony || (foreseen.compiles.empty() && !foreseen.names_target &&
                              is_action(node, foreseen.recipe.commands));
}

bool may_prompt(const ForeseenRecipe& foreseen) {
  const std::vector<Command>& commands = foreseen.recipe.commands;
  return foreseen.compiles.empty() && std::any_of(commands.begin(), commands.end(), asks_for_input);
}

/// These are the prerequisites of a file's recipe, and the actions that can run side by side.
NodeMap<char> find_background_steps(const Survey& survey, const Roles& roles,
                                    const NodeMap<char>& is_action) {
  const auto is_free_action = [&](const Link& link) {
    return is_action[*link.node] != 0 && !link.waits;
  };
  NodeMap<char> is_step;
  for (const Node* node : survey.order) {
    const bool makes_file = roles[*node].has_command() && is_action[*node] == 0;
    if (makes_file || std::count_if(node->links.begin(), node->links.end(), is_free_action) > 1) {
      for (const Link& link : node->links) is_step[*link.node] = 1;
    }
  }
  return is_step;
}

}  // namespace

NodeMap<char> find_console_recipes(const Survey& survey, const ForeseenRecipes& recipes,
                                   const Roles& roles) {
  NodeMap<char> is_action;
  for (const Node* node : survey.order) {
    if (roles[*node].has_command() && makes_no_file(*node, recipes[*node])) is_action[*node] = 1;
  }
  const NodeMap<char> is_step = find_background_steps(survey, roles, is_action);
  NodeMap<char> needs_console;
  for (const Node* node : survey.order) {
    if (!roles[*node].has_command()) continue;
    const bool is_named_action =
        is_action[*node] != 0 && is_step[*node] == 0 &&
        (!survey.is_under_default_goals(*node) || has(survey.default_goals(), node));
    if (is_named_action || may_prompt(recipes[*node])) needs_console[*node] = 1;
  }
  return needs_console;
}

}  // namespace mk2ninja
