// The commands that may run although no build was asked for.
#pragma once

#include "mk2ninja/syntax/shell_line.h"

namespace mk2ninja {

/// Whether the command only reads and prints, apart from its redirections and substitutions. One
/// that we do not know is not run, which leaves an entry of the compile database to the build.
bool is_harmless(const ShellCommand& command);

}  // namespace mk2ninja
