// The options that make does not have.
#pragma once

#include "mk2ninja/cli/command_line.h"

namespace mk2ninja {

/// Takes our options out of `words` and applies them. Throws UsageError. As make, we look for them
/// only if there is one that goes with a direct build, and otherwise refuse them as make does.
void take_own_options(Strings& words, CommandLine& command_line, bool as_make);
/// The words that give these options again.
Strings format_saved_options(const TranslationOptions& options);
std::string describe_own_options();

}  // namespace mk2ninja
