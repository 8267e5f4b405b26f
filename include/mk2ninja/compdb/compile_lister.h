// OrderGate recipes into entries of the compile database, without compiling. Where only a shell can
// resolve the words of a compile, a shell shows them in a dry run of the line.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/exec/job_runner.h"
#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/make/graph/target_variables.h"

namespace mk2ninja {

/// A node's recipe, expanded with no effect on anything. While it exists, the evaluator is in that
/// recipe.
class RecipeSpeculation {
 public:
  RecipeSpeculation(Evaluator& evaluator, Resolver& resolver, Node& node);

  /// It has no commands if the expansion fails.
  const ExpandedRecipe& recipe() const { return recipe_; }
  /// The recipe's environment. If it cannot be expanded, it is empty and the speculation is
  /// partial.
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

class CompileLister {
 public:
  /// What becomes of the stored entries of a line that has only been guessed at. A line that has
  /// run always keeps the entries that it gave.
  enum class Guesses { keep, renew };
  using Exported = std::function<EnvironmentChanges()>;

  CompileLister(const Runtime& runtime, CompileDatabase& database, Guesses guesses)
      : runtime_(runtime), database_(database), guesses_(guesses) {}

  /// Lists a recipe that does not run now.
  void add(const ExpandedRecipe& recipe, const Exported& exported, bool is_partial);
  void add(RecipeSpeculation& speculation, bool is_partial = false);
  /// Lists a recipe that is about to run, but not the lines that will note their own compiles.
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
  std::map<Hash, ShellAnswer> answers_;  // By the hash of the script and its environment.
};

/// Adds the compiles of the targets that a build comes to to the compile database, if one is kept.
class BuildCompiles {
 public:
  BuildCompiles(Runtime& runtime, Evaluator& evaluator, Resolver& resolver)
      : runtime_(runtime), evaluator_(evaluator), resolver_(resolver) {}

  void add_job(const Job& job);
  /// For a target that runs no command in this build.
  void add_idle(Node& node);

 private:
  bool is_on() const { return !runtime_.tree.compile_database.empty(); }

  Runtime& runtime_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  CompileLister lister_{runtime_, runtime_.compiles, CompileLister::Guesses::keep};
};

}  // namespace mk2ninja
