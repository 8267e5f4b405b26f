// From a node's recipe to the commands that it runs.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/make/eval/shell.h"
#include "mk2ninja/make/graph/target_variables.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

struct Command {
  std::string text;
  Location location;
  bool silent = false;
  bool ignores_errors = false;
  bool recursive = false;    ///< It has `+` or `$(MAKE)`, and runs even under -n, -q and -t.
  std::string_view written;  ///< The line that it was expanded from.
};

/// The text of each command.
std::vector<std::string_view> lines_of(std::span<const Command> commands);

struct ExpandedRecipe {
  std::vector<Command> commands;  ///< Those that came to nothing are left out.
  Shell shell;
  bool all_recursive = true;  ///< Every line is recursive, even those that came to nothing.
};

/// While it exists, the evaluator expands text as this node's recipe would.
class InRecipe {
 public:
  InRecipe(Evaluator& evaluator, const Scope* scope, AutomaticVariables& automatics,
           Location line = {});
  ~InRecipe() { evaluator_.context = saved_; }
  InRecipe(const InRecipe&) = delete;
  InRecipe& operator=(const InRecipe&) = delete;

 private:
  Evaluator& evaluator_;
  Evaluator::Context saved_;
};

/// Call within an InRecipe.
ExpandedRecipe expand_recipe(Evaluator& evaluator, const Recipe& recipe);

/// How make starts the command. Empty if there is nothing to start.
Strings arguments_of(const Command& command, const Shell& shell, const Modes& modes);

/// Whether the node's recipe goes on if the command fails: by `-`, `.IGNORE` or `-i`.
bool may_fail(const Command& command, const Node& node, const Evaluator& evaluator);

/// Whether make does not echo the command: by `@`, `.SILENT` or `-s`.
bool is_silent(const Command& command, const Node& node, const Evaluator& evaluator);

/// The command as it may be shown where make would not echo it, as after a failure. If it is
/// silent, it shows no value from the environment.
std::string shown_text(const Command& command, const Node& node, const Evaluator& evaluator,
                       const PrivateValues& private_values);

/// Whether some line has `+` or `$(MAKE)`. Like make under -t, this looks at the unexpanded text.
bool has_recursive_line(const Recipe& recipe);

// Guesses at what a recipe is for. A wrong one changes how a build looks or how many jobs it runs,
// but not its result.

enum class RecipeKind : std::uint8_t { other, compile, link, archive };

/// The last command that is of some kind decides. A phony target's recipe is always `other`.
RecipeKind kind_of_recipe(const Node& node, std::span<const Command> commands);
/// What a status line shows before the target's name: MAKE, CC, LINK or AR.
std::string_view label_for(RecipeKind kind);

/// Whether the recipe does something, like `install` or an undeclared `run`, and makes no file of
/// the target's name.
bool is_action(const Node& node, std::span<const Command> commands);

/// Whether the command starts a make or another build tool, and so shares the job slots.
bool calls_build_tool(const Command& command);
bool calls_compiler_in(const Command& command);

/// Whether the command is likely to prompt, or to read the build's input.
bool asks_for_input(const Command& command);

}  // namespace mk2ninja
