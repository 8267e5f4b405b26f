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

}  // namespace mk2ninja
