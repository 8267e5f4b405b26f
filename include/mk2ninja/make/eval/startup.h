// What happens before the first makefile is read and after the last.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// In the order in which make looks for them.
inline constexpr std::string_view kDefaultMakefiles[] = {"GNUmakefile", "makefile", "Makefile"};

/// What a run knows before it reads anything, apart from its options.
struct MakeInvocation {
  std::string make_command;  ///< The value of `$(MAKE)`.
  std::string directory;
  int restarts = 0;
  std::optional<std::string> standard_input;  ///< The text behind `-f -`.
};

/// Defines make's own variables and those of the command line, and reads all makefiles.
/// The caller then calls `finish_reading`.
void read_everything(Evaluator& evaluator, const MakeInvocation& invocation);
void finish_reading(Evaluator& evaluator);

/// Sets MAKEFLAGS and MFLAGS from the options.
void publish_makeflags(Evaluator& evaluator);
/// A makefile has assigned to MAKEFLAGS: takes over the options in it. The variables in it get the
/// `origin` of MAKEFLAGS itself.
void adopt_makeflags(Evaluator& evaluator, Origin origin);
/// Brings the options to where the makefiles of a restored database had put them.
void replay_makeflags(Evaluator& evaluator);
void enter_posix_mode(Evaluator& evaluator);
/// The goals of the command line, or else the default goal. Empty if there is neither.
std::vector<Name> goals_of(Evaluator& evaluator);
[[noreturn]] void fail_without_goal(const Evaluator& evaluator);

}  // namespace mk2ninja
