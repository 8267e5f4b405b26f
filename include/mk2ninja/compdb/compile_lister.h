// Turns recipes into entries of the compile database, without compiling. Where only a shell can
// resolve the words of a compile, a shell shows them in a dry run of the line.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mk2ninja/compdb/compile_database.h"
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/exec/session.h"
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

  CompileLister(const Session& session, CompileDatabase& database, Guesses guesses)
      : session_(session), database_(database), guesses_(guesses) {}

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

  const Session& session_;
  CompileDatabase& database_;
  Guesses guesses_;
  std::map<Hash, ShellAnswer> answers_;  // By the hash of the script and its environment.
};

/// Adds the compiles of the targets that a build comes to to the compile database, if one is kept.
class CompileCollector final : public BuildListener {
 public:
  CompileCollector(const BuildContext& context, const MakeSetup& setup)
      : context_(context), setup_(setup) {}

  /// All that is added here goes into the file when the build ends.
  CompileDatabase& database() { return database_; }

  void session_prepared(Session& session) override;
  void target_reached(Node& node, TargetEvent event, std::size_t depth) override;
  /// Also has the commands note the compiles that only their shells can resolve.
  void job_started(Job& job) override;
  void job_ended(const Job& job) override;
  void build_ended() override;

 private:
  /// For a target that runs no command in this build.
  void add_idle(Node& node);

  const BuildContext& context_;
  const MakeSetup& setup_;
  CompileDatabase database_;
  Session* session_ = nullptr;
  std::optional<CompileLister> lister_;  // Set while a session keeps a database.
};

/// A recipe as a translation has expanded it.
struct TranslatedRecipe {
  Node* node = nullptr;
  const ExpandedRecipe* recipe = nullptr;
  const EnvironmentChanges* environment = nullptr;
  bool is_partial = false;
  bool runs_make = false;
  bool is_wanted = false;  ///< It is under the default goals.

  /// The recipe may run compiles that its text does not show.
  bool may_hide_compiles() const { return is_partial || runs_make; }
};

/// Lists the compiles of all targets. `saved` is the environment that the translation has saved.
void write_compile_database(const Session& session, std::span<const TranslatedRecipe> recipes,
                            const EnvironmentChanges& saved);

}  // namespace mk2ninja
