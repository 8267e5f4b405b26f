// Recognises compiler calls in recipes.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/command/program_table.h"

namespace mk2ninja {

// Finds the compiler in a command, and reads its arguments.
//
//     CCACHE_DIR=x ccache gcc -c a.c      The call is `gcc -c a.c`.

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

struct CompileCommand {
  Strings arguments;      ///< From the compiler on, without launchers such as ccache and libtool.
  std::string directory;  ///< Where a `cd` has led; the other names are relative to it.
  std::string source;
  std::string output;
  bool links = false;  ///< There is no `-c`.

  bool does_nothing_else = false;  ///< See `only_compiles`.
  /// The depfile as it is called when the recipe ends. Empty if none is written, or if the recipe
  /// does more with it than to move it into place.
  std::string depfile;
};

/// Returns the compiler calls that name exactly one source file.
std::vector<CompileCommand> find_compile_commands(std::span<const std::string_view> lines);

/// Returns one compile for each source of a compiler's call.
std::vector<CompileCommand> compile_of_each_source(const Invocation& compiler);

/// The files that a compiler's call writes, apart from its depfile.
Strings outputs_of(const Invocation& compiler);

/// The arguments that `@FILE` stands for, given the text of that file.
Strings words_of_response_file(std::string_view text);

// Tells the real tools from other programs that have their names.

/// Whether this file is the driver of GCC or Clang, and no script or launcher under its name.
bool is_gcc_or_clang(const std::string& path);

/// The row for a program that has been installed as a tool, by its real path. A project's own
/// `obj/test` has none, wherever that folder lies.
const ProgramRow* find_row_for_file(const std::string& path);

}  // namespace mk2ninja
