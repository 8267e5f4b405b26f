// A compile whose words only the shell can resolve tells us its arguments when it runs:
//
//     cc `./flags` -c a.c
//     compile() { mk2ninja --note-compile ... "$@"; "$@"; }; compile cc `./flags` -c a.c
//
// The recipe's own shell still expands the words, once, and starts the compiler.
#pragma once

#include "mk2ninja/exec/make_setup.h"
#include "mk2ninja/make/graph/recipe.h"
namespace mk2ninja {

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
