#include "speculated_recipes.h"

namespace mk2ninja {

bool Expansion::same_commands(const Expansion& other) const {
  const auto same = [](const Command& a, const Command& b) {
    return a.text == b.text && a.ignores_errors == b.ignores_errors;
  };
  return is_certain() && other.is_certain() && *environment == *other.environment &&
         messages == other.messages && recipe.shell.program == other.recipe.shell.program &&
         recipe.shell.flags == other.recipe.shell.flags &&
         std::equal(recipe.commands.begin(), recipe.commands.end(), other.recipe.commands.begin(),
                    other.recipe.commands.end(), same);
}

Speculator::Speculator(Evaluator& evaluator, Scopes& scopes)
    : evaluator_(evaluator), scopes_(scopes), common_(std::make_shared<EnvironmentChanges>()) {
  std::vector<Name> reads;
  Speculation speculation{.reads = &reads};
  const Node nobody;
  const Scope scope;
  Automatics automatics(evaluator, nobody);
  const InRecipe in_recipe(evaluator, &scope, automatics);
  evaluator.context.speculation = &speculation;
  try {
    common_ = std::make_shared<EnvironmentChanges>(exported_variables(evaluator));
  } catch (const Error&) {
    return;  // Each recipe will meet the error by itself.
  }
  common_is_shared_ = speculation.is_exact() && !automatics.used_any_of("@<^+?*%|");
  common_reads_goals_ = speculation.reads_goals;
  for (const Name name : reads) common_reads_.insert(name);
}

bool Speculator::shares_common_environment(const Scope* scope) const {
  GlobalVariables& globals = evaluator_.database.variables;
  for (; scope != nullptr; scope = scope->outer) {
    if (scope->variables == nullptr) continue;
    for (const auto& variable : scope->variables->all()) {
      if (evaluator_.database.modes.export_all || variable->exported != Export::unspecified ||
          common_reads_.contains(variable->name) || globals.is_exportable(variable->name)) {
        return false;
      }
    }
  }
  return common_is_shared_;
}

std::vector<Name> Speculator::variables_read_by(Node& node) {
  std::vector<Name> reads;
  expand(node, scopes_.of(node), &reads);
  return reads;
}

const Scope* Speculator::inherited_by(const Node& node) {
  Node* parent = node.target().parent;
  return parent != nullptr ? Scopes::passed_down(scopes_.of(*parent)) : nullptr;
}

Expansion Speculator::expand(const Node& node, const Scope* scope, std::vector<Name>* reads) {
  using Why = FallbackReason::Kind;
  Expansion result{.environment = common_};
  Speculation speculation{.reads = reads};
  Automatics automatics(evaluator_, node);
  const InRecipe in_recipe(evaluator_, scope, automatics);
  evaluator_.context.speculation = &speculation;
  try {
    speculation.messages = &result.messages;
    result.recipe = expand_recipe(evaluator_, *node.recipe);
    speculation.messages = nullptr;
    result.runs_make = speculation.mentions_make;
    result.reads_flags = speculation.reads_flags;
    if (!speculation.is_exact()) {
      result.doubt = {.kind = Why::recipe_has_effect,
                      .detail = std::string(spelling_of(speculation.deferred))};
    }
    if (reads == nullptr && shares_common_environment(scope)) {
      speculation.reads_goals |= common_reads_goals_;
    } else if (!result.recipe.commands.empty()) {
      result.environment = std::make_shared<EnvironmentChanges>(exported_variables(evaluator_));
    }
    if (result.is_certain() && !speculation.is_exact()) {
      result.doubt = {.kind = Why::export_has_effect,
                      .detail = std::string(spelling_of(speculation.deferred))};
    }
  } catch (const Error& error) {
    result.doubt = {.kind = Why::expansion_fails, .detail = error.what()};
  }
  for (const Command& command : result.recipe.commands) {
    result.runs_make |= calls_build_tool(command);
    result.reads_flags |= contains(command.text, "MAKEFLAGS");
  }
  // An `$(eval)` may hide behind a condition that only the real expansion can decide.
  const bool may_hide_eval =
      !result.is_certain() && speculation.assigned.empty() && contains(node.recipe->text, "(eval ");
  result.evals_more = speculation.evals_more || may_hide_eval;
  result.assigned = std::move(speculation.assigned);
  result.reads_goals = speculation.reads_goals;
  result.names_target = automatics.used_any_of("@");
  return result;
}

SpeculatedRecipes speculate_recipes(const Survey& survey, Speculator& speculator) {
  SpeculatedRecipes recipes{.common_environment = speculator.common_environment()};
  for (Node* node : survey.order) {
    const Visit& visit = survey[*node];
    if (node->recipe == nullptr || visit.is_made_with_makefiles() || visit.is_unresolvable()) {
      continue;
    }
    SpeculatedRecipe& speculated = recipes.of_node[*node] = {speculator.expand(*node)};
    if (survey.is_one_of_many_rare(*node)) {
      speculated.effects.runs_unknown_program = true;
      continue;
    }
    const std::vector<std::string_view> lines = lines_of(speculated.recipe.commands);
    speculated.compiles = find_compile_commands(lines);
    speculated.effects = RecipeEffects::of(lines, speculated.compiles);
    // No later pass needs the arguments, and they take much room.
    for (CompileCommand& compile : speculated.compiles) compile.arguments = Strings();
  }
  return recipes;
}

}  // namespace mk2ninja
