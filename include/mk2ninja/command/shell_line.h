// The lexer for a line of POSIX shell. It finds the simple commands and the place of each word.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

struct ShellWord {
  enum class Role : std::uint8_t {
    argument,    ///< The first one is the program.
    assignment,  ///< `NAME=value` before the program.
    keyword,
    label,  ///< Part of the head of a `for` or a `case`, or a pattern.
    function_name,
    input,        ///< After `<`.
    overwritten,  ///< After `>`.
    appended,     ///< After `>>`.
    descriptor,   ///< After `>&` or `<&`, or the end marker after `<<`.
  };

  std::string text;      ///< Without quotes and backslashes. Expansions stay as they are written.
  std::string_view raw;  ///< Its place in the line.
  Role role = Role::argument;
  bool is_literal = true;  ///< The shell would make exactly `text` of it.

  bool is_redirection() const { return role >= Role::input; }
};

/// The words between two operators such as `;`, `&&` and `|`.
struct ShellCommand {
  std::vector<ShellWord> words;
  std::size_t depth = 0;         ///< The number of subshells that it is in.
  std::size_t shared_depth = 0;  ///< How many of those the command before it is in too.

  /// The text of the program and its arguments.
  Strings arguments() const;
  bool has_literal_arguments() const;
  /// Null if there are only keywords, assignments and the like.
  const ShellWord* program() const;
};

struct ShellLine {
  std::vector<ShellCommand> commands;
  /// Each outermost `$(command)` or pair of backticks, with its delimiters.
  std::vector<std::string_view> substitutions;
  /// False for a here-document, an unclosed quote, or syntax beyond POSIX that may hide a command.
  bool is_understood = true;
};

/// The result points into `line`.
ShellLine lex_shell_line(std::string_view line);

/// The line that one of `ShellLine::substitutions` runs.
std::string body_of_substitution(std::string_view substitution);

/// Changes to a line, at places that the lexer has found in it.
class LineEdits {
 public:
  explicit LineEdits(std::string_view line) : line_(line) {}
  /// An edit within the place of another has no effect.
  void replace(std::string_view place, std::string text);
  void insert_before(std::string_view place, std::string text) {
    replace(place.substr(0, 0), std::move(text));
  }
  std::string apply();

 private:
  struct Edit {
    std::size_t start = 0;
    std::size_t end = 0;
    std::string text;
  };
  std::string_view line_;
  std::vector<Edit> edits_;
};

// Simple questions about a line of shell. shell_line.h has the lexer that answers the harder ones.

/// The arguments of a command that make would start without a shell; nothing if it needs one.
std::optional<Strings> split_simple_command(std::string_view command,
                                            bool newline_is_plain = false);

/// Whether a shell would take the line for one command, with no redirection, substitution or
/// comment.
bool is_one_plain_command(std::string_view line);

/// Whether the line begins with `set -e`, and then has only `:`, `true` and traps for signals.
bool does_nothing(std::string_view line);

/// Whether each `eval` in a whole script is given one variable, which the script sets only to text
/// in single quotes. All that it runs then stands in the script.
bool evals_only_literals(std::string_view script);

/// The words of each command in a line, keywords and redirected files included, without quotes and
/// operators. Expansions stay as they are written.
std::vector<Strings> sketch_commands(std::string_view line);

/// The line that these arguments give a shell, or else the one that would start them.
std::string as_shell_line(const Strings& arguments);

}  // namespace mk2ninja
