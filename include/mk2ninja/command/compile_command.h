// Recognises compiler calls in recipes.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/shell_line.h"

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

/// Returns the compiler calls that name exactly one source file.
std::vector<CompileCommand> find_compile_commands(std::span<const std::string_view> lines);

/// Returns one compile for each source of a call, whose `arguments` begin with the compiler.
std::vector<CompileCommand> compile_of_each_source(const Strings& arguments);

/// Follows `cd` through the commands of one line.
class DirectoryTracker {
 public:
  /// Call with each command in turn. Returns where it runs, relative to where the line began, or
  /// nothing if only the shell can tell.
  const std::optional<std::string>& enter(const ShellCommand& command);

 private:
  std::vector<std::optional<std::string>> subshells_{""};
};

/// Whether one command starts a compiler, for whatever purpose.
bool calls_compiler(const Strings& words);
/// What a call with `-c` or `-S`, and without `-o`, makes of one of its sources.
std::string default_output(const Strings& words, std::string_view source);

}  // namespace mk2ninja
