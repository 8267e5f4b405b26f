#pragma once

#include <string_view>

#include "mk2ninja/make/eval/database.h"

namespace mk2ninja {

/// The directories in a VPATH value or a `vpath` line.
Strings split_search_path(std::string_view text);

/// `text` is the expanded rest of the line.
void apply_vpath_directive(Database& database, std::string_view text);

}  // namespace mk2ninja
