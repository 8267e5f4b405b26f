#include "mk2ninja/graph/line_compiles.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/graph/rehearsal.h"

namespace mk2ninja {

namespace {

bool is_libtool(std::string_view word) {
  return word.ends_with("libtool") || word.ends_with("doltcompile");
}

bool is_launcher(std::string_view word) {
  return word.starts_with('-') || contains(word, '=') || is_libtool(word) ||
         is_one_of(file_part(word), {"ccache", "sccache", "distcc", "icecc", "env", "time", "nice",
                                     "exec", "command", "sh", "bash", "dash", "depcomp"});
}

/// These may name a compiler and its arguments without starting it.
bool only_mentions_commands(std::string_view program) {
  return is_one_of(file_part(program),
                   {"echo", "printf", ":", "true", "test", "[", "eval", "set", "export", "trap"});
}

bool stops_before_linking(const Strings& words) { return has(words, "-c") || has(words, "-S"); }

/// A compiler of unknown name gives itself away by its options.
bool has_compiler_options(const Strings& words) {
  const auto output = std::find(words.begin(), words.end(), "-o");
  const bool writes_object =
      words.end() - output > 1 && (is_object_file(output[1]) || output[1].ends_with(".s"));
  return stops_before_linking(words) && (writes_object || has(words, "-MD") || has(words, "-MMD"));
}

std::size_t find_compiler(const Strings& words) {
  const auto program = static_cast<std::size_t>(
      std::find_if_not(words.begin(), words.end(), is_launcher) - words.begin());
  if (program == words.size() || only_mentions_commands(words[program])) return kNotFound;
  if (is_compiler(words[program])) return program;
  // The program may be a launcher that we do not know.
  for (std::size_t at = program + 1; at < words.size() && stops_before_linking(words); ++at) {
    if (is_compiler(words[at]) && !is_launcher(words[at]) && !takes_value(words[at - 1]) &&
        !contains(file_part(words[at]), ".c")) {
      return at;
    }
  }
  return has_compiler_options(words) ? program : kNotFound;
}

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
    } else if (!is_one_of(word, {"-static", "-shared", "-prefer-pic", "-prefer-non-pic",
                                 "-no-suppress"})) {
      kept.push_back(word);
    }
  }
  return kept;
}

bool is_unknown(const std::string& word) { return contains(word, kUnknownText); }

Strings without_unknown_words(const Strings& words) {
  Strings kept;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const bool lacks_value =
        at + 1 < words.size() && is_unknown(words[at + 1]) && takes_value(words[at]);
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
  const std::size_t position = find_compiler(words);
  if (position == kNotFound || is_unknown(words[position])) return {};
  const auto compiler = words.begin() + static_cast<std::ptrdiff_t>(position);
  const Strings arguments = without_unknown_words({compiler, words.end()});
  return compile_of_each_source(std::any_of(words.begin(), compiler, is_libtool)
                                    ? without_libtool_options(arguments)
                                    : arguments);
}

bool may_compile(const ShellCommand& command) {
  const Strings words = command.arguments();
  if (command.has_literal_arguments()) return !compiles_of_call(words).empty();
  if (find_compiler(words) != kNotFound) return true;
  const auto program = std::find_if_not(words.begin(), words.end(), is_launcher);
  return program != words.end() && program->find_first_of("$`") != kNotFound &&
         (stops_before_linking(words) || contains(*program, "CC") || contains(*program, "CXX") ||
          std::any_of(words.begin(), words.end(), is_source_file));
}

LineCompiles read_compiles(const ShellLine& line) {
  LineCompiles result;
  DirectoryTracker directories;
  bool is_steered = false;
  for (const ShellCommand& command : line.commands) {
    const std::optional<std::string>& directory = directories.enter(command);
    is_steered |= steers_the_line(command);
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
  return result;
}

}  // namespace mk2ninja
