#include "mk2ninja/compdb/line_compiles.h"

#include <charconv>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/compdb/compile_database.h"
#include "mk2ninja/compdb/dry_run_script.h"

namespace mk2ninja {
namespace {

Strings without_libtool_options(const Strings& words) {
  Strings kept;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const std::string& word = words[at];
    if (word == "-Xcompiler" && at + 1 < words.size()) {
      kept.push_back(words[++at]);
    } else if (word.starts_with("-Wc,")) {
      for (std::size_t comma = word.find(','); comma != kNotFound;) {
        const std::size_t start = comma + 1;
        comma = word.find(',', start);
        kept.push_back(word.substr(start, comma - start));
      }
    } else if (!guess::is_libtool_option(word)) {
      kept.push_back(word);
    }
  }
  return kept;
}

bool is_unknown(const std::string& word) { return contains(word, kUnknownText); }

Strings without_unknown_words(const Strings& words) {
  Strings kept;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const bool lacks_value = at + 1 < words.size() && is_unknown(words[at + 1]) &&
                             takes_next_word(compiler_row(), words[at]);
    if (!lacks_value && !is_unknown(words[at])) kept.push_back(words[at]);
  }
  return kept;
}

Strings literal_words(const ShellCommand& command) {
  Strings words;
  for (const ShellWord& word : command.words) {
    if (word.role != ShellWord::Role::argument) continue;
    words.emplace_back(word.is_literal ? word.text : kUnknownText);
  }
  return words;
}

bool steers_the_line(const ShellCommand& command) {
  const ShellWord* program = command.program();
  const auto is_control = [](const ShellWord& word) {
    return word.role == ShellWord::Role::function_name ||
           (word.role == ShellWord::Role::keyword && is_one_of(word.text, {"if", "case"}));
  };
  return std::ranges::any_of(command.words, is_control) ||
         (program != nullptr && is_one_of(program->text, {"cd", "pushd", ".", "source"}));
}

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
  if (std::ranges::any_of(prefix, has_special_parameter)) return {};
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

/// The commands of the line and of its substitutions. They point into the line, so they leave out
/// what backquotes hide behind a backslash.
std::vector<ShellCommand> all_commands_of(const ShellLine& line) {
  std::vector<ShellCommand> commands = line.commands;
  for (const std::string_view each : line.substitutions) {
    const std::size_t start = each.starts_with('`') ? 1 : 2;
    const std::string_view body = each.substr(start, each.size() - start - 1);
    if (body != body_of_substitution(each)) continue;
    for (ShellCommand& command : all_commands_of(lex_shell_line(body))) {
      commands.push_back(std::move(command));
    }
  }
  return commands;
}

}  // namespace

std::vector<CompileCommand> compiles_of_call(const Strings& words) {
  const std::size_t position = find_compiler(Invocation::of(words), Recognition::generous);
  if (position == kNotFound || is_unknown(words[position])) return {};
  const auto compiler = words.begin() + static_cast<std::ptrdiff_t>(position);
  const auto is_libtool = [](const std::string& word) {
    const ProgramRow* row = find_row_for_word(word);
    return row != nullptr && row->family == Family::libtool;
  };
  Strings arguments = without_unknown_words({compiler, words.end()});
  if (std::any_of(words.begin(), compiler, is_libtool)) {
    arguments = without_libtool_options(arguments);
  }
  return compile_of_each_source(as_compiler_call(arguments, 0));
}

bool may_compile(const ShellCommand& command) {
  if (command.has_literal_arguments()) return !compiles_of_call(command.arguments()).empty();
  const Invocation call = Invocation::of(command);
  if (find_compiler(call, Recognition::generous) != kNotFound) return true;
  if (call.program().find_first_of("$`") == kNotFound) return false;
  return stops_before_linking(as_compiler_call(call.words, call.start)) ||
         guess::may_expand_to_compiler(call.program()) ||
         std::ranges::any_of(call.words, guess::is_source_file);
}

LineCompiles read_compiles(const ShellLine& line) {
  LineCompiles result;
  DirectoryTracker directories;
  bool is_steered = false;
  bool has_moved = false;
  for (const ShellCommand& command : line.commands) {
    const std::optional<std::string>& directory = directories.enter(command);
    is_steered |= steers_the_line(command);
    has_moved |= directory != "";
    std::vector<CompileCommand> compiles = compiles_of_call(literal_words(command));
    const bool is_literal = command.has_literal_arguments();
    if (is_literal ? compiles.empty() : !may_compile(command)) continue;
    result.needs_shell |= is_steered || !is_literal;
    if (!directory) continue;
    // In `cc -DA -c a.c || cc -DB -c a.c`, the second may never run.
    for (const CompileCommand& earlier : result.compiles) {
      result.needs_shell |= !compiles.empty() && earlier.output == compiles.front().output;
    }
    for (CompileCommand& compile : compiles) {
      result.compiles.emplace_back(std::move(compile)).directory = *directory;
    }
  }
  for (const std::string_view substitution : line.substitutions) {
    const std::string body = body_of_substitution(substitution);
    LineCompiles inner = line.is_understood ? read_compiles(lex_shell_line(body)) : LineCompiles{};
    append(inner.compiles, inner.substituted);
    result.needs_shell |= inner.needs_shell || (is_steered && !inner.compiles.empty());
    if (has_moved) continue;
    append(result.substituted, inner.compiles);
  }
  return result;
}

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
         std::ranges::any_of(recipe.commands, [&](const Command& command) {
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
