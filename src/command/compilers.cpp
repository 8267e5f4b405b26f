#include "mk2ninja/command/compilers.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/find_compiler.h"

namespace mk2ninja {

namespace {

Strings sources_of(const Invocation& compiler) {
  Strings sources;
  bool has_language = false;
  for (const auto& [meaning, value] : compiler.arguments) {
    if (meaning == Meaning::only_preprocesses) return {};
    if (meaning == Meaning::language) has_language = value != "none";
    if (meaning != Meaning::operand) continue;
    // Automake writes `test -f 'a.c' || echo '$(srcdir)/'`a.c.
    const std::string_view file = std::string_view(value).substr(value.rfind('`') + 1);
    const bool is_file =
        !file.empty() && file != "-" && !file.starts_with('@') && !file.starts_with("/dev/");
    if (guess::is_source_file(file) || (has_language && is_file && !contains(file, '$'))) {
      sources.emplace_back(file);
    }
  }
  return sources;
}

/// What a call with `-c` or `-S`, and without `-o`, makes of one of its sources.
std::string default_output(const Invocation& compiler, std::string_view source) {
  return concat(without_suffix(file_part(source)),
                compiler.has(Meaning::makes_assembly) ? ".s" : ".o");
}

/// Empty if the call writes none.
std::string depfile_of(const Invocation& compiler, std::string_view output) {
  std::string depfile;
  bool is_written = false;
  for (const auto& [meaning, value] : compiler.arguments) {
    is_written |= meaning == Meaning::writes_depfile;
    if (meaning == Meaning::depfile) depfile = value;
    if (meaning == Meaning::preprocessor_options &&
        (value.starts_with("-MD,") || value.starts_with("-MMD,"))) {
      depfile = value.substr(value.find(',') + 1);
      is_written = !contains(depfile, ',');
    }
  }
  if (!is_written) return {};
  return depfile.empty() ? concat(without_suffix(output), ".d") : depfile;
}

/// It has no arguments yet.
CompileCommand compile_of(const Invocation& compiler, const std::string& source) {
  CompileCommand compile{.source = source,
                         .output = compiler.last_value_of(Meaning::output),
                         .links = !stops_before_linking(compiler)};
  if (compile.output.empty() && !compile.links) compile.output = default_output(compiler, source);
  compile.depfile = depfile_of(compiler, compile.output);
  return compile;
}

std::optional<CompileCommand> as_compile(Invocation call) {
  const bool does_nothing_else = only_compiles(call);
  std::optional<Invocation> compiler = compiler_call_in(std::move(call), Recognition::strict);
  const Strings sources = compiler ? sources_of(*compiler) : Strings{};
  if (!compiler || sources.size() != 1 || !guess::is_source_file(sources.front())) {
    return std::nullopt;
  }
  CompileCommand compile = compile_of(*compiler, sources.front());
  compile.does_nothing_else = does_nothing_else;
  compile.arguments = std::move(compiler->words);
  return compile;
}

/// What follows these keywords runs at most once. The keywords of loops are left out on purpose.
bool runs_at_most_once(const ShellCommand& command) {
  return std::all_of(command.words.begin(), command.words.end(), [](const ShellWord& word) {
    return word.role != ShellWord::Role::keyword ||
           is_one_of(word.text, {"if", "then", "else", "{"});
  });
}

/// The text of the words that are no redirections, or else of those that are.
Strings texts_of(const ShellCommand& command, bool redirections) {
  Strings words;
  for (const ShellWord& word : command.words) {
    if (word.is_redirection() == redirections) words.push_back(word.text);
  }
  return words;
}

/// Follows the depfile through a later command.
void follow_depfile(const Strings& words, std::string& depfile) {
  const auto mentions = [&depfile](const std::string& word) {
    return without_dot_slash(word) == without_dot_slash(depfile);
  };
  if (depfile.empty() || std::none_of(words.begin(), words.end(), mentions)) return;
  const auto mv = std::find(words.begin(), words.end(), "mv");
  const bool moves_it = words.end() - mv >= 3 && mentions(words[words.size() - 2]);
  if (moves_it) {
    depfile = words.back();
  } else if (!has(words, "touch")) {
    depfile.clear();
  }
}

/// The value of automake's depbase=`echo dir/a.o | sed 's|[^/]*$|.deps/&|;s|\.o$||'`.
std::string automake_depbase(std::string_view text) {
  constexpr std::string_view kStart = "depbase=`echo ";
  constexpr std::string_view kBefore = "$|";
  const std::size_t before = text.find(kBefore);
  const std::size_t after = text.find("/&|");
  if (!text.starts_with(kStart) || before == kNotFound || after == kNotFound || after < before) {
    return {};
  }
  const std::string_view object =
      text.substr(kStart.size(), text.find(' ', kStart.size()) - kStart.size());
  const std::string_view folder =
      text.substr(before + kBefore.size(), after - before - kBefore.size());
  return concat(directory_part(object), folder, "/", without_suffix(file_part(object)));
}

}  // namespace

std::vector<CompileCommand> compile_of_each_source(const Invocation& compiler) {
  std::vector<CompileCommand> compiles;
  for (const std::string& source : sources_of(compiler)) {
    compiles.emplace_back(compile_of(compiler, source)).arguments = compiler.words;
  }
  return compiles;
}

Strings outputs_of(const Invocation& compiler) {
  if (compiler.has(Meaning::only_checks)) return {};
  if (compiler.has(Meaning::output)) return {compiler.last_value_of(Meaning::output)};
  if (compiler.has(Meaning::only_preprocesses)) return {};
  if (!stops_before_linking(compiler)) return {"a.out"};
  Strings outputs = sources_of(compiler);
  for (std::string& each : outputs) each = default_output(compiler, each);
  return outputs;
}

std::vector<CompileCommand> find_compile_commands(std::span<const std::string_view> lines) {
  std::vector<CompileCommand> compiles;
  for (const std::string_view line : lines) {
    std::string depbase;
    DirectoryTracker directories;
    for (ShellCommand& part : lex_shell_line(line).commands) {
      const std::optional<std::string>& directory = directories.enter(part);
      if (!directory) break;
      for (ShellWord& word : part.words) {
        if (!depbase.empty()) word.text = replace_all(word.text, "$depbase", depbase);
      }
      if (std::string value = automake_depbase(part.words.front().text); !value.empty()) {
        depbase = std::move(value);
      }
      for (CompileCommand& earlier : compiles) {
        follow_depfile(texts_of(part, true), earlier.depfile);
        follow_depfile(texts_of(part, false), earlier.depfile);
      }
      if (!runs_at_most_once(part)) continue;
      if (auto compile = as_compile(Invocation::of(part))) {
        compiles.emplace_back(std::move(*compile)).directory = *directory;
      }
    }
  }
  return compiles;
}

}  // namespace mk2ninja
