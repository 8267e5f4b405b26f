// A file that shows a value from the user's environment is for that user alone, since the value
// may be a secret.
#pragma once

#include <string_view>

#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// The values that these variables are set to, apart from empty ones.
Strings values_in(const EnvironmentChanges& variables);

/// Tells whether a value shows in the content of a file, which may spell it in a way of its own.
using ValueSearch = bool (*)(std::string_view value, std::string_view content);
/// Finds a value even if it has been quoted or escaped there.
bool shows_in_any_quoting(std::string_view value, std::string_view content);

/// Who may read a file that has this content.
Access access_to_content(std::string_view content, const Strings& private_values,
                         ValueSearch shows = shows_in_any_quoting);

}  // namespace mk2ninja
