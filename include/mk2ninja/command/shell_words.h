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

/// The words of each command in a line, keywords and redirected files included, without quotes and
/// operators. Expansions stay as they are written.
std::vector<Strings> sketch_commands(std::string_view line);

}  // namespace mk2ninja
