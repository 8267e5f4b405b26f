// Guesses which missing file a command has failed for, since its output does not come to us. A
// wrong guess costs only a hint that is missing or needless.
#pragma once

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// What a line of shell names as input and is missing now: operands, the headers of its sources,
/// its libraries, and the directories that any of its files would be in.
Strings missing_files_of(std::string_view line);

}  // namespace mk2ninja
