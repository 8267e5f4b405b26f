// From a node's recipe to the commands that it runs.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "mk2ninja/make/eval/shell.h"
#include "mk2ninja/make/graph/scopes.h"
#include "mk2ninja/make/graph/target_variables.h"
#include "mk2ninja/os/private_values.h"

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

}  // namespace mk2ninja
