// Recognises compiler calls in recipes.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "mk2ninja/graph/recipe.h"

namespace mk2ninja {

struct CompileCommand {
  Strings arguments;      ///< From the compiler on, without launchers such as ccache and libtool.
  std::string directory;  ///< Where a `cd` has led; the other names are relative to it.
  std::string source;
  std::string output;
  bool links = false;  ///< There is no `-c`.

  /// The depfile as it is called when the recipe ends. Empty if none is written, or if the recipe
  /// does more with it than to move it into place.
  std::string depfile;
};

/// The compiler calls that name exactly one source file.
std::vector<CompileCommand> find_compile_commands(std::span<const Command> commands);

/// Whether one command starts a compiler, for whatever purpose.
bool calls_compiler(const Strings& words);
/// What a call with `-c` or `-S`, and without `-o`, makes of one of its sources.
std::string default_output(const Strings& words, std::string_view source);

bool is_object_file(std::string_view name);
bool is_source_file(std::string_view name);

}  // namespace mk2ninja
