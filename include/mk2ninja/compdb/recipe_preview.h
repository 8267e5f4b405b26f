#pragma once

#include <vector>

#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/make/graph/target_variables.h"

namespace mk2ninja {

/// A node's recipe, expanded with no effect on anything. While it exists, the evaluator is in that
/// recipe.
class RecipePreview {
 public:
  RecipePreview(Evaluator& evaluator, Resolver& resolver, Node& node);

  /// It has no commands if the expansion fails.
  const ExpandedRecipe& recipe() const { return recipe_; }
  /// The recipe's environment. If it cannot be expanded, it is empty and the preview is partial.
  EnvironmentChanges exported();
  /// Whether something that we have expanded lacks text, such as that of a `$(shell)`.
  bool is_partial() const { return speculation_.lacks_text(); }

 private:
  Evaluator& evaluator_;
  std::vector<Message> messages_;
  Speculation speculation_{.may_look = true, .messages = &messages_};
  Automatics automatics_;
  InRecipe in_recipe_;
  ExpandedRecipe recipe_;
};

}  // namespace mk2ninja
