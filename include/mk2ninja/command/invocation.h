// Reads a command's words by the table of programs. All that we conclude about a command is a
// question to the result.
//
//     env A=b sed -Ei.bak -e s/a/b/ f      sed, in place with the suffix .bak, a script, and f.
//     sed --debug s/a/b/ f                 sed, but not understood.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/program_table.h"
#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {

/// The row for a bare name. A tool of a toolchain may have a machine's prefix and a version.
const ProgramRow* find_row(std::string_view name);

/// Whether a program is named as those of the system are. `./install` is the project's own.
bool is_in_usual_place(std::string_view word);

/// The row for a word of a recipe.
const ProgramRow* find_row_for_word(std::string_view word);

struct Invocation {
  struct Argument {
    Meaning meaning = Meaning::operand;
    std::string value;
  };
  /// A program such as `env` or `ccache`, and its place among the words.
  struct Wrapper {
    const ProgramRow* row = nullptr;
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  Strings words;
  std::vector<Wrapper> wrappers;
  std::size_t start = 0;            ///< The position of the program, behind its wrappers.
  const ProgramRow* row = nullptr;  ///< That of its subcommand, if it has one. Null if unknown.
  std::vector<Argument> arguments;  ///< In their order, but without the plain options.
  std::string unknown_word;         ///< The first option or subcommand that the row lacks.
  /// The shell replaces a part of some word, which may then be any option or operand.
  bool has_expansions = false;

  /// Looks past wrappers, and goes by the names in the words.
  static Invocation of(Strings words);
  static Invocation of(const ShellCommand& command);
  /// Takes the first word for this program, whatever it says.
  static Invocation as(const ProgramRow& row, Strings words);

  /// As it is written. Empty if there are no words.
  std::string_view program() const {
    return start < words.size() ? std::string_view(words[start]) : std::string_view();
  }
  bool is_understood() const {
    return row != nullptr && unknown_word.empty() && (!has_expansions || row->has(kAnyArguments));
  }
  /// Whether the wrappers do nothing that a build could notice, as libtool would.
  bool has_only_plain_wrappers() const;
  bool is_of(Family family) const { return row != nullptr && row->family == family; }
  bool has(Meaning meaning) const;
  Strings values_of(Meaning meaning) const;
  /// Empty if there is none.
  std::string last_value_of(Meaning meaning) const;
};

/// Whether the program takes the next word for the value of this option.
bool takes_next_word(const ProgramRow& row, std::string_view option);

/// Follows `cd` through the commands of one line.
class DirectoryTracker {
 public:
  /// Call with each command in turn. Returns where it runs, relative to where the line began, or
  /// nothing if only the shell can tell.
  const std::optional<std::string>& enter(const ShellCommand& command);

 private:
  std::vector<std::optional<std::string>> subshells_{""};
};

}  // namespace mk2ninja
