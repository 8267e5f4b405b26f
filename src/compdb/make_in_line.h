// Finds the calls of make in a recipe line, also those that do not go through `$(MAKE)`.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/compdb/dry_run_script.h"

namespace mk2ninja {

/// Whether the text may call make. This looks into quotes too, as for `sh -c 'cd a; make'`. `make`
/// is the value of `$(MAKE)`.
bool mentions_make(std::string_view text, std::string_view make);

/// If the command is a call of make, which may stand behind `env` and the like, this puts
/// `replacement` in the place of make and returns true.
bool replace_make(const ShellCommand& command, const std::string& replacement, LineEdits& edits);

}  // namespace mk2ninja
