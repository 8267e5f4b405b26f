#include "mk2ninja/command/compilers.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {
namespace {

bool is_named_like_compiler(const Invocation& call) {
  return call.row != nullptr && call.row->operands == Operands::compiled &&
         guess::is_compiler(call.program());
}

/// Looks for a compiler among the arguments of a program that may be a launcher of unknown name.
std::size_t find_behind_unknown_launcher(const Invocation& call) {
  const Strings& words = call.words;
  for (std::size_t at = call.start + 1; at < words.size(); ++at) {
    const ProgramRow* row = find_row_for_word(words[at]);
    // A source such as `a.cc` ends like a compiler.
    if (row != nullptr && row->operands == Operands::compiled && !words[at].starts_with('-') &&
        !contains(words[at], '=') && !contains(file_part(words[at]), ".c") &&
        !takes_next_word(compiler_row(), words[at - 1])) {
      return at;
    }
  }
  return kNotFound;
}

/// A compiler of unknown name gives itself away by its options.
bool has_options_of_compiler(const Invocation& compiler, Recognition recognition) {
  if (compiler.has(Meaning::writes_depfile)) return true;
  const std::string output = compiler.last_value_of(Meaning::output);
  return recognition == Recognition::generous &&
         (guess::is_object_file(output) || output.ends_with(".s"));
}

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
  return std::ranges::all_of(command.words, [](const ShellWord& word) {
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
  if (depfile.empty() || std::ranges::none_of(words, mentions)) return;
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

bool is_part_of_system(std::string_view path) {
  for (const std::string_view folder : {"/bin", "/sbin", "/usr/bin", "/usr/sbin", "/usr/lib",
                                        "/usr/lib64", "/usr/libexec", "/nix/store", "/gnu/store"}) {
    if (is_within(path, folder)) return true;
  }
  return false;
}

/// Whether it lies where `make install` would put it: PREFIX/bin, PREFIX/libexec/... or
/// PREFIX/MACHINE/bin. A folder of build products has no PREFIX/share.
bool is_under_prefix(std::string_view path) {
  for (; path.size() > 1; path = parent_directory(path)) {
    if (!is_one_of(file_part(path), {"bin", "lib", "lib64", "libexec"})) continue;
    const std::string_view prefix = parent_directory(path);
    const bool is_for_machine = contains(file_part(prefix), '-');
    if (is_directory(join_path(prefix, "share")) ||
        (is_for_machine && is_directory(join_path(parent_directory(prefix), "share")))) {
      return true;
    }
  }
  return false;
}

}  // namespace

const ProgramRow& compiler_row() {
  static const ProgramRow& row = *find_row("cc");
  return row;
}

std::size_t find_compiler(const Invocation& call, Recognition recognition) {
  const auto is_other_script = [](const Invocation::Wrapper& wrapper) {
    return wrapper.row->operands == Operands::command_and_more &&
           wrapper.row->family != Family::libtool;
  };
  if (recognition == Recognition::strict && std::ranges::any_of(call.wrappers, is_other_script)) {
    return kNotFound;
  }
  if (is_named_like_compiler(call)) return call.start;
  if ((!has(call.words, "-c") && !has(call.words, "-S")) ||
      guess::only_mentions_commands(file_part(call.program()))) {
    return kNotFound;
  }
  if (recognition == Recognition::generous) {
    const std::size_t launched = find_behind_unknown_launcher(call);
    if (launched != kNotFound) return launched;
  }
  return has_options_of_compiler(as_compiler_call(call.words, call.start), recognition) ? call.start
                                                                                        : kNotFound;
}

Invocation as_compiler_call(const Strings& words, std::size_t start) {
  return Invocation::as(compiler_row(),
                        {words.begin() + static_cast<std::ptrdiff_t>(start), words.end()});
}

std::optional<Invocation> compiler_call_in(Invocation call, Recognition recognition) {
  const std::size_t start = find_compiler(call, recognition);
  if (start == kNotFound) return std::nullopt;
  // Most compiles have no wrapper, and have been read already.
  if (start == 0 && is_named_like_compiler(call)) return call;
  return as_compiler_call(call.words, start);
}

bool stops_before_linking(const Invocation& compiler) {
  return compiler.has(Meaning::makes_object) || compiler.has(Meaning::makes_assembly);
}

bool only_compiles(const Invocation& call) {
  if (!is_named_like_compiler(call) || !call.is_understood() || !call.has_only_plain_wrappers() ||
      (contains(call.program(), '/') && !call.program().starts_with('/'))) {
    return false;
  }
  bool has_input = false;
  for (const auto& [meaning, value] : call.arguments) {
    if (meaning != Meaning::operand) continue;
    if (value.starts_with('@')) return false;  // That file has more options.
    has_input |= guess::is_source_file(value) || guess::is_object_file(value);
  }
  return has_input;
}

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

Strings words_of_response_file(std::string_view text) {
  Strings words;
  bool is_in_word = false;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool separates = quote == 0 && is_space(c);
    if (!std::exchange(is_in_word, !separates) && !separates) words.emplace_back();
    if (c == '\\') {
      words.back() += text.substr(++at, 1);
    } else if (quote != 0 ? c == quote : c == '"' || c == '\'') {
      quote = quote != 0 ? '\0' : c;
    } else if (!separates) {
      words.back() += c;
    }
  }
  return words;
}

bool is_gcc_or_clang(const std::string& path) {
  const std::string program = real_path(path).value_or("");
  const ProgramRow* row = find_row_for_word(program);
  if (row == nullptr || row->operands != Operands::compiled) return false;
  // Each driver has a message of its own. A text that it only copies may be stored in pieces.
  const MappedFile file(program);
  return file.bytes().starts_with("\177ELF") &&
         contains(file.bytes(),
                  row->family == Family::clang ? "CCC_OVERRIDE_OPTIONS" : "built in spec strings");
}

const ProgramRow* find_row_for_file(const std::string& path) {
  const ProgramRow* row = find_row(file_part(path));
  const bool is_installed =
      row != nullptr && (is_part_of_system(path) || (row->has(kAnywhere) && is_under_prefix(path)));
  return is_installed ? row : nullptr;
}

}  // namespace mk2ninja
