// From recipes to entries of the compile database, without compiling.
#pragma once

#include <functional>

#include "mk2ninja/exec/quiet_shell.h"
#include "mk2ninja/exec/runtime.h"
#include "mk2ninja/graph/resolver.h"

namespace mk2ninja {

/// A node's recipe, expanded with no effect on anything. While it exists, the evaluator is in that
/// recipe.
class RecipePreview {
 public:
  RecipePreview(Evaluator& evaluator, Resolver& resolver, Node& node);

  /// It has no commands if the expansion fails.
  const ExpandedRecipe& recipe() const { return recipe_; }
  EnvironmentChanges exported();
  /// Something that we have expanded lacks text, such as that of a `$(shell)`.
  bool is_partial() const { return !is_one_of(speculation_.obstacle, {"", "$?"}); }

 private:
  Evaluator& evaluator_;
  std::vector<Message> messages_;
  Speculation speculation_{.may_look = true, .messages = &messages_};
  Automatics automatics_;
  InRecipe in_recipe_;
  ExpandedRecipe recipe_;
};

class CompileLister {
 public:
  /// A line that has run keeps the entries that it gave. One that we have only guessed at may too.
  enum class Guesses { keep, renew };
  using Exported = std::function<EnvironmentChanges()>;

  CompileLister(const Runtime& runtime, CompileDatabase& database, Guesses guesses)
      : runtime_(runtime), database_(database), guesses_(guesses) {}

  /// For a recipe that does not run now.
  void add(const ExpandedRecipe& recipe, const Exported& exported, bool is_partial);
  void add(RecipePreview& preview, bool is_partial = false);
  /// For one that does. The lines that will note their own compiles are left out.
  void add_running(const ExpandedRecipe& recipe, const EnvironmentChanges& exported);

 private:
  struct Guess {
    std::vector<CompileCommand> compiles;
    bool is_partial = true;
  };

  Guess guess(std::string_view line, const Shell& shell, const EnvironmentChanges& exported);
  void add_line(const Command& command, const Shell& shell, const Exported& exported,
                bool is_partial);

  const Runtime& runtime_;
  CompileDatabase& database_;
  Guesses guesses_;
  std::map<Hash, ShellAnswer> answers_;
};

}  // namespace mk2ninja
