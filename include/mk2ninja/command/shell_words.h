// Simple questions about a line of shell. shell_line.h has the lexer that answers the harder ones.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {

/// The arguments of a command that make would start without a shell; nothing if it needs one.
std::optional<Strings> split_simple_command(std::string_view command,
                                            bool newline_is_plain = false);

/// Whether a shell would take the line for one command, with no redirection, substitution or
/// comment.
bool is_one_plain_command(std::string_view line);

/// The words of a command, keywords and redirected files included, without quotes and operators.
/// Expansions stay as they are written. This is for recognising commands, never for running them.
Strings sketch_of(ShellCommand command);
/// The sketch of each command in a shell line.
std::vector<Strings> sketch_commands(std::string_view line);

/// One command of a shell line, with the files that its output goes to set apart from its words.
struct SketchedCommand {
  Strings words;
  Strings overwritten;  ///< After `>`.
  Strings appended;     ///< After `>>`.
};
std::vector<SketchedCommand> sketch_with_redirections(std::string_view line);

}  // namespace mk2ninja
