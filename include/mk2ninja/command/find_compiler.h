// Finds the compiler among the words of one command.
//
//     CCACHE_DIR=x ccache gcc -c a.c      It is the third word.
#pragma once

#include <cstddef>
#include <cstdint>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// How readily a command is taken for a compile.
enum class Recognition : std::uint8_t {
  /// For a caller that will trust the command to do nothing but compile.
  strict,
  /// For the compile database, where a missing entry is worse than a needless one.
  generous,
};

/// The position of the first word that is no launcher, option or assignment, or else kNotFound.
std::size_t skip_launchers(const Strings& words, Recognition recognition);
/// The position of the compiler, or kNotFound.
std::size_t find_compiler(const Strings& words, Recognition recognition);

/// Whether the words of a compiler's call have `-c` or `-S`.
bool stops_before_linking(const Strings& words);
/// Whether this option has a compiler stop after preprocessing.
bool only_preprocesses(std::string_view option);

}  // namespace mk2ninja
