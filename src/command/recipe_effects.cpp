#include "mk2ninja/command/recipe_effects.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/command/find_compiler.h"
#include "mk2ninja/command/shell_words.h"
#include "mk2ninja/host/own_files.h"

namespace mk2ninja {

namespace {

/// A program whose effects show in its arguments. One that is missing here is taken to do anything,
/// which costs only time: its target gets a link, and its goal may go to the executor.
struct Tool {
  std::string_view names;
  std::optional<FileUse> operands;  ///< None if they are no files.
  std::optional<FileUse> last;      ///< If the last operand is used in another way.
  std::string_view option;          ///< If given, the row holds only with this option.
};

constexpr Tool kTools[] = {
    {"echo printf : true false sleep exit date basename dirname fi }"},
    {"test [ cmp diff", FileUse::test},
    {"sed", FileUse::alter, {}, "-i"},
    {"cat sed grep head tail wc cut tr", FileUse::read},
    {"mkdir", FileUse::ensure_directory, {}, "-p"},
    {"mkdir", FileUse::make_directory},
    {"install", FileUse::ensure_directory, {}, "-d"},
    {"cp ln install", FileUse::read, FileUse::replace},
    {"mv", FileUse::alter, FileUse::replace},
    {"tee", FileUse::alter, {}, "-a"},
    {"tee", FileUse::replace},
    {"touch", FileUse::touch},
    {"rm rmdir chmod ranlib strip", FileUse::alter},
};

const Tool* find_tool(const Strings& words) {
  for (const Tool& tool : kTools) {
    const auto is_option = [&tool](const std::string& word) {
      return word.starts_with(tool.option);
    };
    if (is_word_of(file_part(words.front()), tool.names) &&
        std::any_of(words.begin(), words.end(), is_option)) {
      return &tool;
    }
  }
  return nullptr;
}

bool sweeps_tree(const Strings& words) {
  const auto reaches_state = [](const std::string& word) {
    const std::string_view file = file_part(word);
    return contains(word, kStateFolder) || (file.starts_with('.') && has_wildcard(file));
  };
  return guess::sweeps_tree(words) || (file_part(words.front()) == "rm" &&
                                       std::any_of(words.begin(), words.end(), reaches_state));
}

/// Whether it is a source or an object.
bool is_for_compiler(const std::string& file) {
  return guess::is_source_file(file) || guess::is_object_file(file);
}

class EffectReader {
 public:
  explicit EffectReader(RecipeEffects& effects) : effects_(effects) {}

  void read_line(std::string_view text) {
    effects_.runs_unknown_program |= contains(text, '`') || contains(text, "$(");
    is_elsewhere_ = false;
    for (SketchedCommand& command : sketch_with_redirections(text)) {
      for (const std::string& file : command.overwritten) add(FileUse::replace, file);
      for (const std::string& file : command.appended) add(FileUse::alter, file);
      Strings& words = command.words;
      const auto is_keyword = [](const std::string& word) {
        return is_one_of(word, {"if", "then", "else", "elif", "!", "{"});
      };
      words.erase(words.begin(), std::find_if_not(words.begin(), words.end(), is_keyword));
      if (!words.empty()) read_command(words);
    }
  }

  void add(FileUse use, std::string_view path) {
    if (path.empty() || path == "/dev/null") return;
    const bool is_unclear = is_elsewhere_ || contains(path, '$');
    effects_.runs_unknown_program |= is_unclear && changes_file(use);
    if (!is_unclear) effects_.files.push_back({use, normalize_path(path)});
  }

 private:
  void read_command(const Strings& words) {
    effects_.sweeps_tree |= sweeps_tree(words);
    Strings operands;
    std::copy_if(words.begin() + 1, words.end(), std::back_inserter(operands),
                 [](const std::string& word) { return !word.starts_with('-'); });
    if (const Tool* tool = find_tool(words)) return read_operands(*tool, operands);
    if (guess::is_archiver(words.front())) return read_archiver(operands);
    const auto output = std::find(words.begin(), words.end(), "-o");
    if (words.end() - output > 1) {
      add(FileUse::replace, output[1]);
      const auto named = std::find(operands.begin(), operands.end(), output[1]);
      if (named != operands.end()) operands.erase(named);
    }
    // The name alone is not enough, since `yacc` looks like a compiler too.
    if (calls_compiler(words) && std::any_of(operands.begin(), operands.end(), is_for_compiler)) {
      return read_default_outputs(words, operands);
    }
    effects_.runs_unknown_program = true;
    for (const std::string& operand : operands) add(FileUse::read, operand);
    is_elsewhere_ |= words.front() == "cd";
  }

  void read_operands(const Tool& tool, const Strings& operands) {
    for (const std::string& operand : operands) {
      const auto use = tool.last && &operand == &operands.back() ? tool.last : tool.operands;
      if (use) add(*use, operand);
    }
  }

  /// Without `-o`, a compiler chooses the names of what it writes.
  void read_default_outputs(const Strings& words, const Strings& operands) {
    const auto writes_elsewhere = [](const std::string& word) {
      return word.starts_with("-o") || only_preprocesses(word) || word == "-fsyntax-only";
    };
    if (std::any_of(words.begin(), words.end(), writes_elsewhere)) return;
    const bool links = !stops_before_linking(words);
    for (const std::string& operand : operands) {
      if (links && is_for_compiler(operand)) {
        return add(FileUse::replace, "a.out");
      }
      if (guess::is_source_file(operand)) add(FileUse::replace, default_output(words, operand));
    }
  }

  /// The archive follows the key letters, which may or may not have a dash.
  void read_archiver(const Strings& operands) {
    const auto archive = std::find_if(operands.begin(), operands.end(),
                                      [](const std::string& word) { return contains(word, '.'); });
    if (archive == operands.end()) {
      effects_.runs_unknown_program = true;
    } else {
      add(FileUse::replace, *archive);
    }
  }

  RecipeEffects& effects_;
  bool is_elsewhere_ = false;  // After a `cd`.
};

}  // namespace

RecipeEffects RecipeEffects::of(std::span<const std::string_view> lines,
                                std::span<const CompileCommand> compiles) {
  RecipeEffects effects;
  EffectReader reader(effects);
  for (const CompileCommand& compile : compiles) {
    if (compile.directory.empty()) reader.add(FileUse::replace, compile.output);
  }
  // Most recipes are one compiler call and nothing else, and need no second look.
  if (lines.size() == 1 && effects.files.size() == 1 && is_one_plain_command(lines[0])) {
    return effects;
  }
  for (const std::string_view line : lines) reader.read_line(line);
  return effects;
}

bool RecipeEffects::has(FileUse use, std::string_view path) const {
  return std::any_of(files.begin(), files.end(),
                     [&](const File& file) { return file.use == use && file.path == path; });
}

Strings RecipeEffects::made_files() const {
  Strings made;
  for (const auto& [use, path] : files) {
    if (use != FileUse::test && use != FileUse::read && use != FileUse::alter) made.push_back(path);
  }
  return made;
}

bool RecipeEffects::may_change_files() const {
  return runs_unknown_program || std::any_of(files.begin(), files.end(), [](const File& file) {
           return changes_file(file.use);
         });
}

}  // namespace mk2ninja
