#include "mk2ninja/compdb/compile_notes.h"

#include <charconv>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/compdb/compile_database.h"
#include "mk2ninja/compdb/line_compiles.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

/// Linux starts no program with a longer argument.
constexpr std::size_t kLongestLine = (std::size_t{128} << 10) - 1;

/// The assignments and the `time` before a program. Shells differ in what they mean before a
/// function, so they move into it.
std::vector<const ShellWord*> prefix_of(const ShellCommand& command) {
  std::vector<const ShellWord*> prefix;
  for (const ShellWord& word : command.words) {
    if (word.role == ShellWord::Role::argument && !is_one_of(word.raw, {"time", "-p"})) break;
    if (word.role == ShellWord::Role::argument || word.role == ShellWord::Role::assignment) {
      prefix.push_back(&word);
    }
  }
  return prefix;
}

/// Parameters such as `$1` and `$?` would have other values in a function.
bool has_special_parameter(const ShellWord* word) {
  const std::string text = replace_all(word->raw, "${", "$");
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at - 1] == '$' && (is_digit(text[at]) || contains("@*#?", text[at]))) return true;
  }
  return false;
}

/// Sends the command through a function, whose definition it returns.
std::string divert(const ShellCommand& command, const std::string& name, std::string_view note,
                   LineEdits& edits) {
  const std::vector<const ShellWord*> prefix = prefix_of(command);
  if (std::any_of(prefix.begin(), prefix.end(), has_special_parameter)) return {};
  std::string moved;
  for (const ShellWord* word : prefix) {
    moved += concat(word->raw, " ");
    edits.replace(word->raw, "");
  }
  edits.insert_before(command.program()->raw, name + " ");
  return concat(name, "() { ", note, R"( "$@" </dev/null || :; )", moved, R"("$@"; }; )");
}

std::string note_call(const Command& command, const MakeSetup& setup) {
  return concat(shell_quote(program_path()), " ", kNoteCompileOption, " ",
                shell_quote(setup.tree.compile_database), " ", shell_quote(setup.tree.state_folder),
                " ", std::to_string(origin_of(setup.invocation.directory, command.text)));
}

}  // namespace

bool speaks_posix(const Shell& shell) {
  const std::vector<ShellCommand> commands = lex_shell_line(shell.program).commands;
  return !commands.empty() &&
         Shell{.program = std::string(Invocation::of(commands.front()).program())}.is_bourne_like();
}

Command with_compile_notes(const Command& command, const Shell& shell, const MakeSetup& setup) {
  if (setup.tree.compile_database.empty() || !speaks_posix(shell)) return command;
  const ShellLine line = lex_shell_line(command.text);
  if (!line.is_understood || !read_compiles(line).needs_shell) return command;
  const std::string note = note_call(command, setup);
  LineEdits edits(command.text);
  Command noted = command;
  noted.text.clear();
  const std::vector<ShellCommand> commands = all_commands_of(line);
  for (std::size_t i = 0; i < commands.size(); ++i) {
    if (!may_compile(commands[i])) continue;
    noted.text += divert(commands[i], "mk2ninja_compile_" + std::to_string(i), note, edits);
  }
  noted.text += edits.apply();
  return noted.text.size() <= kLongestLine ? noted : command;
}

bool notes_compiles(const ExpandedRecipe& recipe, const MakeSetup& setup) {
  return !setup.tree.compile_database.empty() &&
         std::any_of(recipe.commands.begin(), recipe.commands.end(), [&](const Command& command) {
           return with_compile_notes(command, recipe.shell, setup).text != command.text;
         });
}

void note_compile(const Strings& words) {
  constexpr std::ptrdiff_t kOwnWords = 3;
  Hash origin = 0;
  if (std::ssize(words) < kOwnWords ||
      std::from_chars(words[2].data(), words[2].data() + words[2].size(), origin).ec !=
          std::errc()) {
    throw Error(concat(kNoteCompileOption, " is for the commands that mk2ninja starts"));
  }
  CompileDatabase database;
  for (const CompileCommand& compile : compiles_of_call({words.begin() + kOwnWords, words.end()})) {
    database.add(current_directory(), compile, Certainty::exact, origin);
  }
  if (!database.empty()) database.confirm_in(words[0], words[1]);
}

}  // namespace mk2ninja
