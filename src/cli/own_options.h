// The options that make does not have.
#pragma once

#include "mk2ninja/cli/command_line.h"

namespace mk2ninja {

/// Takes our options out of `words` and applies them. Throws UsageError.
void take_own_options(Strings& words, CommandLine& command_line);
std::string describe_own_options();

}  // namespace mk2ninja
