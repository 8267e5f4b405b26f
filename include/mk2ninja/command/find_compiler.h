// Finds the compiler in a command, and reads its arguments.
//
//     CCACHE_DIR=x ccache gcc -c a.c      The call is `gcc -c a.c`.
#pragma once

#include <cstdint>
#include <optional>

#include "mk2ninja/command/invocation.h"

namespace mk2ninja {

/// How readily a command is taken for a compile.
enum class Recognition : std::uint8_t {
  /// For a caller that will count on the command to write its output and its depfile.
  strict,
  /// For the compile database, where a missing entry is worse than a needless one.
  generous,
};

/// The row by which the arguments of any compiler are read.
const ProgramRow& compiler_row();

/// The position of the compiler among the words, or kNotFound.
std::size_t find_compiler(const Invocation& call, Recognition recognition);

/// The words from `start` on, read as a compiler would read them.
Invocation as_compiler_call(const Strings& words, std::size_t start);

/// The same for the compiler that `find_compiler` finds.
std::optional<Invocation> compiler_call_in(Invocation call, Recognition recognition);

/// Whether a compiler's call has `-c` or `-S`.
bool stops_before_linking(const Invocation& compiler);

/// Whether the command does nothing but what a compiler does with options that we know. The name
/// alone is not enough: `yacc` looks like a compiler too, and `./mycc` is the project's own.
bool only_compiles(const Invocation& call);

}  // namespace mk2ninja
