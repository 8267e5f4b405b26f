#include "mk2ninja/graph/compile_command.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/syntax/shell_words.h"

namespace mk2ninja {

namespace {

bool is_compiler(std::string_view path) {
  std::string_view name = file_part(path);
  while (!name.empty() && (is_digit(name.back()) || name.back() == '.' || name.back() == '-')) {
    name.remove_suffix(1);
  }
  name = name.substr(name.rfind('-') + 1);
  return name.ends_with("cc") || name.ends_with("++") ||
         is_one_of(name, {"clang", "c", "cxx", "mpicxx", "icx", "icpx", "icpc", "gfortran"});
}

/// The position of the compiler among the words of a command, or kNotFound.
std::size_t find_compiler(const Strings& words) {
  for (std::size_t at = 0; at < words.size(); ++at) {
    const std::string_view name = file_part(words[at]);
    const bool is_launcher =
        name.starts_with('-') || contains(words[at], '=') || name.ends_with("libtool") ||
        is_one_of(name, {"ccache", "sccache", "distcc", "icecc", "env", "time", "nice", "exec",
                         "sh", "bash", "if", "then", "else", "{"});
    if (is_launcher) continue;
    // A compiler of unknown name gives itself away by its options.
    const bool looks_like_one = has(words, "-c") && (has(words, "-MD") || has(words, "-MMD")) &&
                                !is_one_of(name, {"echo", "printf"});
    return is_compiler(name) || looks_like_one ? at : kNotFound;
  }
  return kNotFound;
}

std::optional<CompileCommand> as_compile(const Strings& words) {
  const std::size_t compiler = find_compiler(words);
  if (compiler == kNotFound) return std::nullopt;
  CompileCommand compile{
      .arguments = Strings(words.begin() + static_cast<std::ptrdiff_t>(compiler), words.end()),
      .links = true};
  bool writes_depfile = false;
  std::size_t sources = 0;
  for (std::size_t at = compiler + 1; at < words.size(); ++at) {
    const std::string_view word = words[at];
    const auto value_after = [&](std::size_t length) {
      return std::string(word.size() > length || at + 1 == words.size() ? word.substr(length)
                                                                        : words[++at]);
    };
    if (!word.starts_with('-')) {
      // Automake writes `test -f 'a.c' || echo '$(srcdir)/'`a.c.
      const std::string_view file = word.substr(word.rfind('`') + 1);
      if (is_source_file(file) && sources++ == 0) compile.source = file;
    } else if (word == "-c" || word == "-S") {
      compile.links = false;
    } else if (is_one_of(word, {"-E", "-M", "-MM"})) {
      return std::nullopt;
    } else if (word == "-MD" || word == "-MMD") {
      writes_depfile = true;
    } else if (word.starts_with("-Wp,-MD,") || word.starts_with("-Wp,-MMD,")) {
      writes_depfile = !contains(word.substr(word.find(',', 4) + 1), ',');
      compile.depfile = word.substr(word.find(',', 4) + 1);
    } else if (word.starts_with("-MF")) {
      compile.depfile = value_after(3);
    } else if (word.starts_with("-o")) {
      compile.output = value_after(2);
    } else if (is_one_of(word,
                         {"-include", "-imacros", "-I", "-D", "-x", "-isystem", "-MT", "-MQ"})) {
      ++at;
    }
  }
  if (sources != 1) return std::nullopt;
  if (compile.output.empty() && !compile.links) {
    compile.output = default_output(words, compile.source);
  }
  if (compile.depfile.empty()) compile.depfile = concat(without_suffix(compile.output), ".d");
  if (!writes_depfile) compile.depfile.clear();
  return compile;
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

bool calls_compiler(const Strings& words) { return find_compiler(words) != kNotFound; }

std::string default_output(const Strings& words, std::string_view source) {
  return concat(without_suffix(file_part(source)), has(words, "-S") ? ".s" : ".o");
}

bool is_object_file(std::string_view name) {
  return is_one_of(suffix_of(name), {".o", ".lo", ".obj"});
}

bool is_source_file(std::string_view name) {
  return is_one_of(suffix_of(name), {".c", ".cc", ".cpp", ".cxx", ".c++", ".C", ".m", ".mm", ".S",
                                     ".s", ".sx", ".cu", ".f", ".F", ".f90", ".F90"});
}

std::vector<CompileCommand> find_compile_commands(std::span<const Command> commands) {
  std::vector<CompileCommand> compiles;
  for (const Command& command : commands) {
    std::string depbase;
    std::string directory;
    for (Strings& words : sketch_commands(command.text)) {
      if (words.front() == "cd") {
        // Only the shell knows where these lead.
        if (words.size() != 2 || words[1].find_first_of("$`~") != kNotFound ||
            contains(command.text, ')')) {
          break;
        }
        directory = join_path(directory, words[1]);
      }
      if (std::string value = automake_depbase(words); !value.empty()) depbase = std::move(value);
      for (std::string& word : words) {
        if (!depbase.empty()) word = replace_all(word, "$depbase", depbase);
      }
      for (CompileCommand& earlier : compiles) follow_depfile(words, earlier.depfile);
      if (auto compile = as_compile(words)) {
        compiles.emplace_back(std::move(*compile)).directory = directory;
      }
    }
  }
  return compiles;
}

}  // namespace mk2ninja
