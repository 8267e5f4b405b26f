#include "mk2ninja/command/recipe_effects.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {
namespace {

void skip_any(std::string_view characters, std::string_view& script) {
  script.remove_prefix(std::min(script.find_first_not_of(characters), script.size()));
}

/// Takes a delimiter, and that many parts which each end in it.
bool take_parts(int parts, std::string_view& script) {
  if (script.empty()) return false;
  std::size_t at = 1;
  for (; parts > 0; ++at) {
    if (at >= script.size()) return false;
    if (script[at] == script[0]) --parts;
    if (script[at] == '\\') ++at;
  }
  script.remove_prefix(std::min(at, script.size()));
  return true;
}

bool take_addresses(std::string_view& script) {
  constexpr std::string_view kOfAddresses = "0123456789$,~+! \t";
  for (skip_any(kOfAddresses, script); script.starts_with('/'); skip_any(kOfAddresses, script)) {
    if (!take_parts(1, script)) return false;
  }
  return true;
}

bool take_command(std::string_view& script) {
  if (!take_addresses(script) || script.empty()) return false;
  const char command = script.front();
  script.remove_prefix(1);
  if (command == 's' || command == 'y') {
    if (!take_parts(2, script)) return false;
    skip_any("gpiIM0123456789", script);
  } else if (!contains("dDpPnNgGhHxqQ={}", command)) {
    return false;
  }
  skip_any(" \t", script);
  return command == '{' || script.empty() || contains(";\n}", script.front());
}

bool sweeps_tree(const Strings& words) {
  const auto reaches_state = [](const std::string& word) {
    const std::string_view file = file_part(word);
    return contains(word, kStateFolder) || (file.starts_with('.') && has_wildcard(file));
  };
  return guess::sweeps_tree(words) ||
         (file_part(words.front()) == "rm" && std::ranges::any_of(words, reaches_state));
}

bool has_known_effects(const Invocation& call) {
  if (!call.is_understood() || !call.has_only_plain_wrappers() || acts_unseen(call)) return false;
  switch (call.row->operands) {
    case Operands::anything:
    case Operands::command_and_more:
      return false;
    case Operands::command:
      return !call.has(Meaning::operand) || call.has(Meaning::only_asks);
    case Operands::compiled:
      return only_compiles(call);
    case Operands::archived: {
      // Other keys extract members, or take one more operand before the archive.
      const Strings operands = call.values_of(Meaning::operand);
      return operands.size() > 1 && operands[0].find_first_not_of("-rqcsuvDUTP") == kNotFound;
    }
    default:
      return !contains(call.last_value_of(Meaning::in_place), '*');
  }
}

class EffectReader {
 public:
  explicit EffectReader(RecipeEffects& effects) : effects_(effects) {}

  void read_line(std::string_view text, bool starts_elsewhere = false) {
    const ShellLine line = lex_shell_line(text);
    effects_.runs_unknown_program |= !line.is_understood;
    DirectoryTracker directories;
    bool has_left = starts_elsewhere;
    for (const ShellCommand& command : line.commands) {
      is_elsewhere_ = directories.enter(command) != "" || starts_elsewhere;
      has_left |= is_elsewhere_;
      read_command(command);
    }
    if (!line.is_understood) return;
    for (const std::string_view each : line.substitutions) {
      read_line(body_of_substitution(each), has_left);
    }
  }

  void add(FileUse use, std::string_view path) {
    if (path.empty() || path == "/dev/null") return;
    const bool is_unclear = is_elsewhere_ || path.find_first_of("$`") != kNotFound;
    effects_.runs_unknown_program |= is_unclear && changes_file(use);
    if (!is_unclear) effects_.files.push_back({use, normalize_path(path)});
  }

 private:
  void add_all(FileUse use, std::span<const std::string> paths) {
    for (const std::string& path : paths) add(use, path);
  }

  void read_command(const ShellCommand& command) {
    for (const ShellWord& word : command.words) {
      if (word.role == ShellWord::Role::overwritten) add(FileUse::replace, word.text);
      if (word.role == ShellWord::Role::appended) add(FileUse::alter, word.text);
      if (word.role == ShellWord::Role::input) add(FileUse::read, word.text);
    }
    const Invocation call = Invocation::of(command);
    if (call.program().empty()) return;
    effects_.sweeps_tree |= sweeps_tree(
        {call.words.begin() + static_cast<std::ptrdiff_t>(call.start), call.words.end()});
    if (has_known_effects(call)) return read_known(call, call.values_of(Meaning::operand));
    effects_.runs_unknown_program = true;
    // Most programs take `-o` as a compiler does, but only the table can vouch for that.
    const Invocation guessed = as_compiler_call(call.words, call.start);
    const bool is_sure = call.has(Meaning::output) && call.row->is_compiler();
    add_all(is_sure ? FileUse::replace : FileUse::maybe_write,
            (is_sure ? call : guessed).values_of(Meaning::output));
    add_all(FileUse::read, guessed.values_of(Meaning::operand));
  }

  void read_known(const Invocation& call, const Strings& operands) {
    if (call.row->operands == Operands::compiled) {
      return add_all(FileUse::replace, outputs_of(call));
    }
    add_all(FileUse::replace, call.values_of(Meaning::output));
    switch (call.row->operands) {
      case Operands::tested:
        return add_all(FileUse::test, operands);
      case Operands::compared:
        return add_all(FileUse::compare, operands);
      case Operands::read:
        return add_all(FileUse::read, operands);
      case Operands::pattern_then_read:
      case Operands::sed_script_then_read:
        return read_filter(call, operands);
      case Operands::copied:
      case Operands::moved:
        if (call.has(Meaning::directories)) return add_all(FileUse::ensure_directory, operands);
        return read_copy(call, operands);
      case Operands::replaced:
        return add_all(call.has(Meaning::keeps) ? FileUse::alter : FileUse::replace, operands);
      case Operands::touched:
        return add_all(FileUse::touch, operands);
      case Operands::altered:
        return add_all(FileUse::alter, operands);
      case Operands::directories:
        return add_all(
            call.has(Meaning::parents) ? FileUse::ensure_directory : FileUse::make_directory,
            operands);
      case Operands::archived:
        return add(operands[0].find_first_of("rq") != kNotFound ? FileUse::replace : FileUse::alter,
                   operands[1]);
      default:
        return;
    }
  }

  void read_filter(const Invocation& call, std::span<const std::string> files) {
    if (!files.empty() && !call.has(Meaning::script) && !call.has(Meaning::script_file)) {
      files = files.subspan(1);
    }
    add_all(call.has(Meaning::in_place) ? FileUse::alter : FileUse::read, files);
    const std::string suffix = call.last_value_of(Meaning::in_place);
    if (suffix.empty()) return;
    for (const std::string& file : files) add(FileUse::replace, file + suffix);
  }

  void read_copy(const Invocation& call, Strings sources) {
    std::string destination = call.last_value_of(Meaning::target_directory);
    bool is_directory = !destination.empty();
    if (!is_directory && sources.size() > 1) {
      destination = sources.back();
      sources.pop_back();
      is_directory = sources.size() > 1 || is_one_of(file_part(destination), {"", ".", ".."});
    }
    add_all(call.row->operands == Operands::moved ? FileUse::alter : FileUse::read, sources);
    const FileUse use =
        call.has(Meaning::keeps) || call.has(Meaning::stamps) ? FileUse::alter : FileUse::replace;
    if (!is_directory && !destination.empty()) return add(use, destination);
    // `ln -s ../a` has no destination, and makes its link here.
    for (const std::string& source : sources) {
      const std::string name(file_part(normalize_path(source)));
      const bool is_contents = is_one_of(file_part(source), {".", ".."});
      add(use, is_contents ? join_path(destination, ".") : join_path(destination, name));
    }
  }

  RecipeEffects& effects_;
  bool is_elsewhere_ = false;  // After a `cd`.
};

}  // namespace

bool only_edits_text(std::string_view script) {
  for (skip_any("; \t\n", script); !script.empty(); skip_any("; \t\n", script)) {
    if (!take_command(script)) return false;
  }
  return true;
}

bool only_edits_text(const Invocation& sed) {
  if (sed.has(Meaning::script_file)) return false;
  if (sed.has(Meaning::script)) return only_edits_text(join(sed.values_of(Meaning::script), "\n"));
  const Strings operands = sed.values_of(Meaning::operand);
  return operands.empty() || only_edits_text(operands.front());
}

bool acts_unseen(const Invocation& call) {
  return call.has(Meaning::acts) || call.has(Meaning::command_follows) ||
         (call.row->operands == Operands::sed_script_then_read && !only_edits_text(call));
}

RecipeEffects RecipeEffects::of(std::span<const std::string_view> lines,
                                std::span<const CompileCommand> compiles) {
  RecipeEffects effects;
  EffectReader reader(effects);
  for (const CompileCommand& compile : compiles) {
    if (compile.directory.empty()) reader.add(FileUse::replace, compile.output);
  }
  // Most recipes are one compiler call and nothing else, and need no second look.
  if (lines.size() == 1 && effects.files.size() == 1 && compiles.front().does_nothing_else &&
      is_one_plain_command(lines[0])) {
    return effects;
  }
  for (const std::string_view line : lines) reader.read_line(line);
  return effects;
}

bool RecipeEffects::has(FileUse use, std::string_view path) const {
  return std::ranges::any_of(
      files, [&](const File& file) { return file.use == use && file.path == path; });
}

Strings RecipeEffects::made_files() const {
  Strings made;
  for (const auto& [use, path] : files) {
    if (use > FileUse::read && use != FileUse::alter) made.push_back(path);
  }
  return made;
}

bool RecipeEffects::may_change_files() const {
  return runs_unknown_program ||
         std::ranges::any_of(files, [](const File& file) { return changes_file(file.use); });
}

}  // namespace mk2ninja
