// Recognises compiler calls in recipes.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/invocation.h"

namespace mk2ninja {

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

}  // namespace mk2ninja
