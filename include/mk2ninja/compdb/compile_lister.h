// Turns recipes into entries of the compile database, without compiling. Where only a shell can
// resolve the words of a compile, a shell rehearses the line and shows them.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/compdb/quiet_shell.h"
#include "mk2ninja/compdb/recipe_preview.h"

namespace mk2ninja {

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
  void add(RecipePreview& preview, bool is_partial = false);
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

}  // namespace mk2ninja
