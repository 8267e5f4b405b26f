// How a command becomes a process, and the environment that it gets.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// SHELL and .SHELLFLAGS as they stand in the current scope.
struct Shell {
  std::string program;
  std::string flags;
  std::string lenient_flags;        ///< For a command whose failure is ignored.
  bool has_odd_separators = false;  ///< IFS is set to more than white space.

  static Shell current(Evaluator& evaluator);
  /// Whether make would start simple commands directly.
  bool is_default() const;
  bool is_bourne_like() const;
  /// The shell, its flags and the command.
  Strings arguments_through_shell(std::string_view command, bool ignores_errors) const;
  /// Without a shell where make would use none. Empty if there is nothing to run.
  Strings arguments(std::string_view command, bool ignores_errors) const;
};

/// How a child's environment differs from ours in the current scope.
EnvironmentChanges exported_variables(Evaluator& evaluator);

enum class TrailingNewlines { drop_all, drop_one };
/// `$(shell)` and `!=`: runs the command and sets .SHELLSTATUS.
std::string run_shell(Evaluator& evaluator, std::string_view command, TrailingNewlines trailing);

}  // namespace mk2ninja
