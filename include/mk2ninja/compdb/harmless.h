// The commands that may run although no build was asked for. Any other is not run, which leaves an
// entry of the compile database to the first build.
#pragma once

#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {

/// Whether the command only reads and prints, apart from its redirections and substitutions.
bool is_harmless(const ShellCommand& command);

}  // namespace mk2ninja
