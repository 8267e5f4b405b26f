// Finds every compile in a recipe line, for the compile database. compilers.h answers a
// narrower question: which commands can be trusted to do nothing but compile one source.
#pragma once

#include "mk2ninja/command/compilers.h"
#include "mk2ninja/exec/make_setup.h"
#include "mk2ninja/make/graph/recipe.h"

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

// A compile whose words only the shell can resolve tells us its arguments when it runs:
//
//     cc `./flags` -c a.c
//     compile() { mk2ninja --note-compile ... "$@"; "$@"; }; compile cc `./flags` -c a.c
//
// The recipe's own shell still expands the words, once, and starts the compiler.

inline constexpr std::string_view kNoteCompileOption = "--note-compile";

/// What to start in place of a recipe's command. It is the same unless a database is kept and the
/// command has such a compile.
Command with_compile_notes(const Command& command, const Shell& shell, const MakeSetup& setup);
/// Whether `with_compile_notes` changes any command of the recipe.
bool notes_compiles(const ExpandedRecipe& recipe, const MakeSetup& setup);

/// Serves `mk2ninja --note-compile`. `words` are those after the option.
void note_compile(const Strings& words);

/// Whether it is a shell of the Bourne family, even with options or behind `env`.
bool speaks_posix(const Shell& shell);

}  // namespace mk2ninja
