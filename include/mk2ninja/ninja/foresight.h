#pragma once

#include <memory>
#include <string>
#include <vector>

#include "mk2ninja/graph/compile_command.h"

namespace mk2ninja {

/// A recipe, expanded ahead of time.
struct Foreseen {
  ExpandedRecipe recipe;
  std::vector<Message> messages;  ///< Make prints them before it starts the first command.
  std::shared_ptr<const EnvironmentChanges> environment;
  /// Why the text cannot be trusted. Empty if make would get the same later.
  std::string obstacle;
  std::vector<Name> assigned;  ///< Variables that the recipe sets for all that follow.
  bool evals_more = false;
  bool recursive = false;
  bool reads_goals = false;   ///< It uses MAKECMDGOALS.
  bool names_target = false;  ///< It uses `$@`.

  bool does_nothing() const { return recipe.commands.empty() && messages.empty(); }
  bool same_commands(const Foreseen& other) const;
};

/// Expands recipes and their environments with no effect on anything.
class Foresight {
 public:
  explicit Foresight(Evaluator& evaluator);

  /// `reads`, if given, gets the variables that the recipe takes from outside.
  Foreseen of(const Node& node, const Scope* scope, std::vector<Name>* reads = nullptr);
  /// What a recipe without variables of its own gets.
  const EnvironmentChanges& common_environment() const { return *common_; }

 private:
  bool shares_common_environment(const Scope* scope) const;

  Evaluator& evaluator_;
  std::shared_ptr<const EnvironmentChanges> common_;
  bool common_is_shared_ = false;  // It is the same for every target.
  bool common_reads_goals_ = false;
  NameMap<char> common_reads_;
};

}  // namespace mk2ninja
