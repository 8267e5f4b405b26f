#include "mk2ninja/command/invocation.h"

#include <mutex>
#include <unordered_map>
#include <utility>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

/// The signs are those that OptionGroup explains.
enum class Takes : char { nothing, value = '=', joined = '+', optional = '?', rest = '*' };

struct Spelling {
  std::string_view name;
  Takes takes = Takes::nothing;
  Meaning meaning = Meaning::plain;
};

/// The options of one row.
class OptionIndex {
 public:
  /// The tracer's threads ask too.
  static const OptionIndex& of(const ProgramRow& row) {
    static std::vector<OptionIndex> all(program_table().size());
    OptionIndex& index = all[static_cast<std::size_t>(&row - program_table().data())];
    std::call_once(index.is_filled_, [&] { index.fill(row); });
    return index;
  }

  const Spelling* named(std::string_view name) const {
    const auto found = by_name_.find(name);
    return found != by_name_.end() ? &found->second : nullptr;
  }

  /// The option that is this whole word, or that the word begins with.
  const Spelling* for_word(std::string_view word) const {
    if (const Spelling* whole = named(word)) return whole;
    const Spelling* before_sign = named(word.substr(0, word.find('=')));
    if (before_sign != nullptr && before_sign->takes != Takes::nothing) return before_sign;
    for (const Spelling& prefix : prefixes_) {
      if (prefix.name[1] == word[1] && word.starts_with(prefix.name)) return &prefix;
    }
    return word.find_first_not_of("0123456789", 1) == kNotFound ? named("-#") : nullptr;
  }

 private:
  void fill(const ProgramRow& row) {
    add({Meaning::plain, row.plain_options});
    for (const OptionGroup& group : row.other_options) add(group);
    std::ranges::stable_sort(prefixes_, [](const Spelling& a, const Spelling& b) {
      return a.name.size() > b.name.size();
    });
  }

  void add(const OptionGroup& group) {
    for (const std::string_view text : Words(group.spellings)) {
      Spelling spelling{text, Takes::nothing, group.meaning};
      if (contains("=+?*", text.back())) {
        spelling = {text.substr(0, text.size() - 1), static_cast<Takes>(text.back()),
                    group.meaning};
      }
      by_name_.emplace(spelling.name, spelling);
      if (spelling.takes == Takes::joined || spelling.takes == Takes::rest) {
        prefixes_.push_back(spelling);
      }
    }
  }

  std::once_flag is_filled_;
  std::unordered_map<std::string_view, Spelling> by_name_;
  std::vector<Spelling> prefixes_;  // The longest first.
};

const ProgramRow* row_named(std::string_view name) {
  static const auto rows = [] {
    std::unordered_map<std::string_view, const ProgramRow*> by_name;
    for (const ProgramRow& row : program_table()) {
      for (const std::string_view each : Words(row.names)) by_name.emplace(each, &row);
    }
    return by_name;
  }();
  const auto found = rows.find(name);
  return found != rows.end() ? found->second : nullptr;
}

/// `gcc-12` and `gcc-12.2` give `gcc`.
std::string_view without_version(std::string_view name) {
  const std::size_t dash = name.find_last_not_of("0123456789.");
  return dash != kNotFound && name[dash] == '-' ? name.substr(0, dash) : name;
}

bool needs_value(const Spelling& spelling) {
  return spelling.takes == Takes::value || spelling.takes == Takes::joined;
}

/// Reads the words that follow the program.
class ArgumentReader {
 public:
  explicit ArgumentReader(Invocation& call) : call_(call), at_(call.start + 1) {}

  /// Returns the position of the first operand.
  std::size_t run() {
    std::size_t first_operand = call_.words.size();
    while (at_ < call_.words.size()) {
      const std::string& word = call_.words[at_++];
      if (takes_options() && word.size() > 1 && word[0] == '-') {
        read_option(word);
      } else if (takes_options() && syntax() == Syntax::subcommand) {
        enter_subcommand(word);
      } else {
        first_operand = std::min(first_operand, at_ - 1);
        call_.arguments.push_back({Meaning::operand, word});
        has_options_ended_ |= syntax() == Syntax::leading;
      }
    }
    return first_operand;
  }

 private:
  Syntax syntax() const { return call_.row->syntax; }
  bool takes_options() const { return !has_options_ended_ && syntax() != Syntax::operands; }
  void give_up(std::string_view word) {
    if (call_.unknown_word.empty()) call_.unknown_word = word;
  }

  void enter_subcommand(const std::string& word) {
    const ProgramRow* row = row_named(concat(call_.row->names, ":", word));
    if (row != nullptr) {
      call_.row = row;
    } else {
      give_up(word.empty() ? "''" : word);
      has_options_ended_ = true;
    }
  }

  void read_option(std::string_view word) {
    const bool is_getopt = syntax() != Syntax::whole_words;
    const Spelling* spelling = OptionIndex::of(*call_.row).for_word(word);
    if (word == "--" && (is_getopt || spelling != nullptr)) {
      has_options_ended_ = true;
    } else if (is_getopt && word[1] != '-' && (spelling == nullptr || spelling->name != "-#")) {
      read_letters(word);
    } else if (spelling == nullptr) {
      if (word != "--version") give_up(word.substr(0, word.find('=')));
    } else if (spelling->name != "-#") {
      std::string_view value = word.substr(spelling->name.size());
      const bool is_whole_word = value.empty();
      if (!is_whole_word &&
          (spelling->takes == Takes::value || spelling->takes == Takes::optional)) {
        value.remove_prefix(1);
      }
      add(*spelling, is_whole_word && needs_value(*spelling) ? next_word() : value);
    }
  }

  void read_letters(std::string_view word) {
    for (std::size_t at = 1; at < word.size(); ++at) {
      const std::string name{'-', word[at]};
      const Spelling* spelling = OptionIndex::of(*call_.row).named(name);
      if (spelling == nullptr || name == "-#") return give_up(name);
      if (spelling->takes != Takes::nothing) {
        const std::string_view rest = word.substr(at + 1);
        return add(*spelling, rest.empty() && needs_value(*spelling) ? next_word() : rest);
      }
      add(*spelling, {});
    }
  }

  std::string_view next_word() {
    return at_ < call_.words.size() ? std::string_view(call_.words[at_++]) : std::string_view();
  }

  void add(const Spelling& spelling, std::string_view value) {
    if (spelling.meaning == Meaning::plain) return;
    if (spelling.meaning == Meaning::excluded) return give_up(spelling.name);
    call_.arguments.push_back({spelling.meaning, std::string(value)});
    has_options_ended_ |= spelling.meaning == Meaning::last;
    if (spelling.meaning == Meaning::command_follows) skip_command();
  }

  void skip_command() {
    while (at_ < call_.words.size() && !is_one_of(next_word(), {";", "+"})) continue;
  }

  Invocation& call_;
  std::size_t at_;
  bool has_options_ended_ = false;
};

bool is_setting(std::string_view word) {
  return contains(word, '=') && is_identifier(word.substr(0, word.find('=')));
}

std::size_t skip_settings(const Strings& words, std::size_t at) {
  while (at < words.size() && is_setting(words[at])) ++at;
  return at;
}

/// Whether the program only runs the command that starts with this word.
bool passes_on_to(const Invocation& call, std::string_view word) {
  if (!call.unknown_word.empty() || call.has(Meaning::only_asks)) return false;
  if (!call.row->is_shell()) {
    return call.row->operands == Operands::command ||
           call.row->operands == Operands::command_and_more;
  }
  const ProgramRow* script = find_row_for_word(word);
  return script != nullptr && script->operands == Operands::command_and_more;
}

}  // namespace

const ProgramRow* find_row(std::string_view name) {
  if (contains(name, ':') && name != ":") return nullptr;
  if (const ProgramRow* row = row_named(name)) return row;
  name = without_version(name);
  const ProgramRow* row = row_named(name);
  if (row == nullptr && std::ranges::count(name, '-') >= 2) {
    row = row_named(name.substr(name.rfind('-') + 1));
  }
  const bool is_of_toolchain =
      row != nullptr && row->has(kAnywhere) && row->syntax != Syntax::subcommand;
  return is_of_toolchain ? row : nullptr;
}

bool is_in_usual_place(std::string_view word) {
  return is_one_of(directory_part(word), {"", "/bin/", "/usr/bin/", "/usr/local/bin/"});
}

const ProgramRow* find_row_for_word(std::string_view word) {
  const ProgramRow* row = find_row(file_part(word));
  if (row == nullptr && guess::is_compiler(word)) row = row_named("cc");
  if (row == nullptr && guess::is_archiver(file_part(word))) row = row_named("ar");
  return row != nullptr && (is_in_usual_place(word) || row->has(kAnywhere)) ? row : nullptr;
}

Invocation Invocation::of(Strings words) {
  Invocation call{.words = std::move(words)};
  call.start = skip_settings(call.words, 0);
  while ((call.row = find_row_for_word(call.program())) != nullptr) {
    const std::size_t next = skip_settings(call.words, ArgumentReader(call).run());
    if (next == call.words.size() || !passes_on_to(call, call.words[next])) break;
    call.wrappers.push_back({call.row, std::exchange(call.start, next), next});
    call.arguments.clear();
  }
  return call;
}

Invocation Invocation::of(const ShellCommand& command) {
  Invocation call = of(command.arguments());
  // A wildcard or a tilde comes to names of files.
  const auto expands = [](const ShellWord& word) {
    return word.role == ShellWord::Role::argument && !word.is_literal &&
           word.text.find_first_of("$`{") != kNotFound;
  };
  call.has_expansions = std::ranges::any_of(command.words, expands);
  return call;
}

Invocation Invocation::as(const ProgramRow& row, Strings words) {
  Invocation call{.words = std::move(words), .row = &row};
  ArgumentReader(call).run();
  return call;
}

bool Invocation::has_only_plain_wrappers() const {
  return std::ranges::all_of(
      wrappers, [](const Wrapper& each) { return each.row->operands == Operands::command; });
}

bool Invocation::has(Meaning meaning) const {
  return std::ranges::any_of(arguments,
                             [meaning](const Argument& each) { return each.meaning == meaning; });
}

Strings Invocation::values_of(Meaning meaning) const {
  Strings values;
  for (const Argument& each : arguments) {
    if (each.meaning == meaning) values.push_back(each.value);
  }
  return values;
}

std::string Invocation::last_value_of(Meaning meaning) const {
  const auto found =
      std::find_if(arguments.rbegin(), arguments.rend(),
                   [meaning](const Argument& each) { return each.meaning == meaning; });
  return found != arguments.rend() ? found->value : std::string();
}

bool takes_next_word(const ProgramRow& row, std::string_view option) {
  const Spelling* spelling = OptionIndex::of(row).named(option);
  return spelling != nullptr && needs_value(*spelling);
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

}  // namespace mk2ninja
