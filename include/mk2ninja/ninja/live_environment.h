// How the environment of a later `ninja` relates to that of the translation.
#pragma once

#include <functional>

#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

struct EnvironmentNews {
  /// Unset at translation, and set now. They hold for this build.
  Strings added;
  /// Saved, and now given another value, which does not count.
  Strings overruled;
};

/// `assigned` are the `NAME=value` words of the translation. `is_mentioned` tells whether the
/// makefiles have a variable of some name.
EnvironmentNews compare_environment(const Settings& settings, const Strings& assigned,
                                    const Environment& live,
                                    const std::function<bool(std::string_view)>& is_mentioned);

/// The lines that tell the user. Variables such as PATH and TERM are in none.
Strings describe(const EnvironmentNews& news, const Settings& settings);

/// The variable that a word such as `V=1` or `CFLAGS+=-g` sets.
std::string_view assigned_name(std::string_view word);

}  // namespace mk2ninja
