// The commands that may run although no build was asked for.
//
// These are guesses by name, like those in base/guesses.h. A command that is missing is not run,
// which leaves an entry of the compile database to the first build. Risk: one that is listed
// wrongly, such as an `x-config --libs` that writes files, does its work while compiles are listed.
#pragma once

#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {

/// Whether the command only reads and prints, apart from its redirections and substitutions.
bool is_harmless(const ShellCommand& command);

}  // namespace mk2ninja
