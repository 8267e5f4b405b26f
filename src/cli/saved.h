// `--show` and `--run --saved`: the saved call of the tree that we are in, or below.
#pragma once

#include "mk2ninja/cli/program.h"

namespace mk2ninja {

ExitCode show_saved_call(Program& program);

/// Adds the saved variables to the command line and the environment. Call after -C, and before the
/// options are taken. Returns the saved words, and sets `state_folder` to the tree's.
Strings add_saved_variables(Program& program, std::string& state_folder);

}  // namespace mk2ninja
