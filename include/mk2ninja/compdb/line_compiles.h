// Finds every compile in a recipe line, for the compile database. compile_command.h answers a
// narrower question: which commands can be trusted to do nothing but compile one source.
#pragma once

#include "mk2ninja/command/compilers.h"

namespace mk2ninja {

/// The compiles of a command whose words are final: one for each source, without launchers and the
/// options of libtool. Words that hold kUnknownText are left out.
std::vector<CompileCommand> compiles_of_call(const Strings& words);

/// Whether the command compiles, or may once the shell has expanded its words.
bool may_compile(const ShellCommand& command);

struct LineCompiles {
  std::vector<CompileCommand> compiles;     ///< Without the words that only a shell can resolve.
  std::vector<CompileCommand> substituted;  ///< The same for those within `$(...)` or backquotes.
  /// There are such words, or only a shell can tell which compiles run, or where.
  bool needs_shell = false;
};
LineCompiles read_compiles(const ShellLine& line);

/// The commands of the line and of its substitutions. They point into the line, so they leave out
/// what backquotes hide behind a backslash.
std::vector<ShellCommand> all_commands_of(const ShellLine& line);

}  // namespace mk2ninja
