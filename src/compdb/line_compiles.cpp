#include "mk2ninja/compdb/line_compiles.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"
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
  return std::any_of(command.words.begin(), command.words.end(), is_control) ||
         (program != nullptr && is_one_of(program->text, {"cd", "pushd", ".", "source"}));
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
         std::any_of(call.words.begin(), call.words.end(), guess::is_source_file);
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
    inner.compiles.insert(inner.compiles.end(), inner.substituted.begin(), inner.substituted.end());
    result.needs_shell |= inner.needs_shell || (is_steered && !inner.compiles.empty());
    if (has_moved) continue;
    result.substituted.insert(result.substituted.end(), inner.compiles.begin(),
                              inner.compiles.end());
  }
  return result;
}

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

}  // namespace mk2ninja
