// The user's locale, which decides what a wildcard matches and how its results are sorted. It is
// loaded on first use, from the environment that the process started with.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// Matches one part of a path. A NUL must follow `name`.
bool matches_wildcard(const std::string& wildcard, std::string_view name);

void sort_by_locale(Strings& names);

/// Equal in two processes if they match and sort alike. Never empty.
const std::string& locale_name();

}  // namespace mk2ninja
