// `--show` and `--run --saved`: the saved call of the tree that we are in, or below.
#pragma once

#include "mk2ninja/cli/program.h"

namespace mk2ninja {

ExitCode show_saved_call(Program& program);

/// The translated tree that `--saved` has found.
struct SavedTree {
  std::string state_folder;  ///< Absolute. It may have been deleted.
  Strings arguments;         ///< Those of the saved call.
};

/// Adds the saved variables to the command line and the environment. From a directory that has no
/// makefile, it also goes to the top of the tree. Call it after -C, and before the options are
/// taken.
SavedTree add_saved_variables(Program& program);

// The calls that keep the compile database. We write them into the recipe lines that we start.

/// `arguments` are those after the program's name.
bool is_compile_call(const Strings& arguments);
ExitCode serve_compile_call(Program& program, const Strings& arguments);

}  // namespace mk2ninja
