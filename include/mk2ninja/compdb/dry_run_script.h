// A recipe line, rewritten so that a shell can work out its words and change nothing:
//
//     for d in a b; do ./gen $d >log && make -C $d; done
//     for d in a b; do true $d >/dev/null && STAND-IN -C $d; done
#pragma once

#include <functional>
#include <optional>

#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/make/eval/shell.h"

namespace mk2ninja {

// The commands that may run although no build was asked for. Any other is not run, which leaves an
// entry of the compile database to the first build.

/// Whether the command only reads and prints, apart from its redirections and substitutions.
bool is_harmless(const ShellCommand& command);

/// Takes the place of the output of a command that was not run.
inline constexpr std::string_view kUnknownText = "@mk2ninja-unknown@";

struct DryRunScript {
  std::string text;
  bool has_substitute = false;
  bool skips_program = false;
  /// It skips a script that the shell would read, so any variable may have a wrong value.
  bool skips_script = false;
};

/// Returns true if the command is one that the caller looks for, after putting something harmless
/// in its place.
using Substitute = std::function<bool(const ShellCommand&, LineEdits&)>;

/// Returns nothing unless the result is sure to be harmless, and to end.
std::optional<DryRunScript> dry_run_script_of(std::string_view line, const Substitute& substitute);

struct ShellAnswer {
  std::string text;         ///< What the script wrote to descriptor 9.
  bool complained = false;  ///< It wrote to standard error, or could not be started.
};

/// Runs a script of our own making, which gets no input and whose output nobody sees.
ShellAnswer ask_shell(const Shell& shell, std::string_view script, Strings environment);

}  // namespace mk2ninja
