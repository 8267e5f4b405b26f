// Reads the scripts of sed, as far as it takes to know that they touch no other file.
#pragma once

#include <string_view>

#include "mk2ninja/command/invocation.h"

namespace mk2ninja {

/// Whether each command of the script is known, and only edits the text that passes through. The
/// commands `w`, `r` and `e`, and the same flags of `s`, are not among those.
bool only_edits_text(std::string_view script);

/// The same for all scripts of a call of sed.
bool only_edits_text(const Invocation& sed);

}  // namespace mk2ninja
