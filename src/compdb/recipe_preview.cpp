#include "mk2ninja/compdb/recipe_preview.h"

namespace mk2ninja {

RecipePreview::RecipePreview(Evaluator& evaluator, Resolver& resolver, Node& node)
    : evaluator_(evaluator),
      automatics_(evaluator, node),
      in_recipe_(evaluator, resolver.scopes().of(node), automatics_) {
  evaluator.context.speculation = &speculation_;
  try {
    recipe_ = expand_recipe(evaluator, *node.recipe);
  } catch (const Error&) {
    // Make would not have expanded this recipe yet, so the error is not ours to report.
  }
}

EnvironmentChanges RecipePreview::exported() {
  try {
    return exported_variables(evaluator_);
  } catch (const Error&) {
    speculation_.deferred = Deferred::error;
    return {};
  }
}

}  // namespace mk2ninja
