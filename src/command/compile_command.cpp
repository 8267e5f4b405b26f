#include "mk2ninja/command/compile_command.h"

#include <algorithm>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/find_compiler.h"

namespace mk2ninja {

namespace {

/// What the arguments of a compiler say.
struct Call {
  Strings sources;
  std::string output;
  std::string depfile;
  bool links = true;
  bool writes_depfile = false;
  bool only_preprocesses = false;
};

Call read_call(const Strings& words, std::size_t compiler) {
  Call call;
  bool has_language = false;
  for (std::size_t at = compiler + 1; at < words.size(); ++at) {
    const std::string_view word = words[at];
    const auto value_after = [&](std::size_t length) {
      return std::string(word.size() > length || at + 1 == words.size() ? word.substr(length)
                                                                        : words[++at]);
    };
    if (!word.starts_with('-')) {
      // Automake writes `test -f 'a.c' || echo '$(srcdir)/'`a.c.
      const std::string_view file = word.substr(word.rfind('`') + 1);
      const bool is_file = !file.empty() && !file.starts_with('@') && !file.starts_with("/dev/");
      if (guess::is_source_file(file) || (has_language && is_file && !contains(file, '$'))) {
        call.sources.emplace_back(file);
      }
    } else if (word == "-c" || word == "-S") {
      call.links = false;
    } else if (only_preprocesses(word)) {
      call.only_preprocesses = true;
    } else if (word == "-MD" || word == "-MMD") {
      call.writes_depfile = true;
    } else if (word.starts_with("-Wp,-MD,") || word.starts_with("-Wp,-MMD,")) {
      call.depfile = word.substr(word.find(',', 4) + 1);
      call.writes_depfile = !contains(call.depfile, ',');
    } else if (word.starts_with("-MF")) {
      call.depfile = value_after(3);
    } else if (word.starts_with("-o")) {
      call.output = value_after(2);
    } else if (word == "-x" || word.starts_with("-xc") || word == "-xnone") {
      has_language = value_after(2) != "none";
    } else if (guess::takes_value(word)) {
      ++at;
    }
  }
  if (call.only_preprocesses) call.sources.clear();
  return call;
}

CompileCommand compile_of(const Call& call, const std::string& source, Strings arguments) {
  CompileCommand compile{.source = source, .output = call.output, .links = call.links};
  if (compile.output.empty() && !call.links) compile.output = default_output(arguments, source);
  if (call.writes_depfile) {
    compile.depfile =
        call.depfile.empty() ? concat(without_suffix(compile.output), ".d") : call.depfile;
  }
  compile.arguments = std::move(arguments);
  return compile;
}

std::optional<CompileCommand> as_compile(Strings words) {
  const std::size_t compiler = find_compiler(words, Recognition::strict);
  if (compiler == kNotFound) return std::nullopt;
  const Call call = read_call(words, compiler);
  if (call.sources.size() != 1 || !guess::is_source_file(call.sources.front())) return std::nullopt;
  words.erase(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(compiler));
  return compile_of(call, call.sources.front(), std::move(words));
}

/// Takes the text of the words that are no redirections, or else of those that are.
Strings take_words(ShellCommand& command, bool redirections) {
  Strings words;
  if (!redirections) words.reserve(command.words.size());
  for (ShellWord& word : command.words) {
    if (word.is_redirection() == redirections) words.push_back(std::move(word.text));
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
std::string automake_depbase(const Strings& words) {
  constexpr std::string_view kStart = "depbase=`echo ";
  constexpr std::string_view kBefore = "$|";
  if (words.empty()) return {};
  const std::string_view text = words.front();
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

bool calls_compiler(const Strings& words) {
  return find_compiler(words, Recognition::strict) != kNotFound;
}

std::string default_output(const Strings& words, std::string_view source) {
  return concat(without_suffix(file_part(source)), has(words, "-S") ? ".s" : ".o");
}

const std::optional<std::string>& DirectoryTracker::enter(const ShellCommand& command) {
  subshells_.resize(std::min(subshells_.size(), command.shared_depth + 1));
  while (subshells_.size() <= command.depth) subshells_.push_back(subshells_.back());
  std::optional<std::string>& directory = subshells_.back();
  const ShellWord* program = command.program();
  if (program == nullptr || !is_one_of(program->text, {"cd", "pushd", "popd"})) return directory;
  const Strings words = command.arguments();
  if (directory && words.size() == 2 && command.has_literal_arguments() &&
      !words[1].starts_with('-')) {
    directory = join_path(*directory, words[1]);
  } else {
    directory.reset();
  }
  return directory;
}

std::vector<CompileCommand> compile_of_each_source(const Strings& arguments) {
  const Call call = read_call(arguments, 0);
  std::vector<CompileCommand> compiles;
  compiles.reserve(call.sources.size());
  for (const std::string& source : call.sources) {
    compiles.push_back(compile_of(call, source, arguments));
  }
  return compiles;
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
      Strings words = take_words(part, false);
      const Strings redirected = take_words(part, true);
      if (std::string value = automake_depbase(words); !value.empty()) depbase = std::move(value);
      for (CompileCommand& earlier : compiles) {
        follow_depfile(redirected, earlier.depfile);
        follow_depfile(words, earlier.depfile);
      }
      if (auto compile = as_compile(std::move(words))) {
        compiles.emplace_back(std::move(*compile)).directory = *directory;
      }
    }
  }
  return compiles;
}

}  // namespace mk2ninja
