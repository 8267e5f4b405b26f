// What Ninja does to the names of files, and which names it cannot take.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/base/name.h"

namespace mk2ninja {

bool is_simplified(std::string_view path);
/// Without `.`, `..` and repeated slashes, which is how Ninja knows every file.
Name simplified(Name path);
/// Ninja turns `dir/../x` into `x`, which is another file whenever `dir` is a link.
bool may_change_when_simplified(Name path);
/// Whether a manifest can hold this name.
bool is_spellable(std::string_view path);
/// Whether Ninja can take this word of its command line for the name of a target.
bool can_be_ninja_target(std::string_view word);

/// Another name for a file, which Ninja takes for a different one. An edge without a command can
/// then stand for "this file is missing" while the real name has its own edge.
std::string second_name(std::string_view path);
/// Whether this is a second name that can be told from the names in a makefile.
bool is_second_name(std::string_view name);

}  // namespace mk2ninja
