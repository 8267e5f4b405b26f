#include "mk2ninja/syntax/shell_words.h"

#include <utility>

#include "mk2ninja/syntax/expression.h"

namespace mk2ninja {

namespace {

bool is_shell_keyword(std::string_view word) {
  return is_one_of(word,
                   {".",        ":",       "alias", "bg",   "break",  "case",   "cd",   "command",
                    "continue", "eval",    "exec",  "exit", "export", "fc",     "fg",   "for",
                    "getopts",  "hash",    "if",    "jobs", "login",  "logout", "read", "readonly",
                    "return",   "set",     "shift", "test", "times",  "trap",   "type", "ulimit",
                    "umask",    "unalias", "unset", "wait", "while"});
}

/// Collects words byte by byte. A word may be empty if it was quoted.
class WordList {
 public:
  void add(std::string_view text) {
    constexpr std::size_t kUsualWords = 16;
    if (words_.empty()) words_.reserve(kUsualWords);
    if (std::exchange(open_, true)) {
      words_.back() += text;
    } else {
      words_.emplace_back(text);
    }
  }
  void end_word() { open_ = false; }
  std::size_t size() const { return words_.size(); }
  bool in_word() const { return open_; }
  bool in_first_word() const { return words_.size() == (open_ ? 1U : 0U); }
  Strings take() {
    open_ = false;
    return std::exchange(words_, {});
  }

 private:
  Strings words_;
  bool open_ = false;
};

}  // namespace

std::optional<Strings> split_simple_command(std::string_view command, bool newline_is_plain) {
  static constexpr ByteSet kNeedsShell("#;\"*?[]&|<>(){}$`^~!\n");
  static constexpr ByteSet kSpecial("#;\"*?[]&|<>(){}$`^~!\n'\\= \t");
  WordList words;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char c = command[at];
    if ((kNeedsShell.has(c) && (c != '\n' || !newline_is_plain)) ||
        (c == '=' && words.in_first_word())) {
      return std::nullopt;
    }
    if (is_blank(c)) {
      words.end_word();
    } else if (c == '\'') {
      const std::size_t end = command.find('\'', at + 1);
      if (end == kNotFound) return std::nullopt;
      words.add(command.substr(at + 1, end - at - 1));
      at = end;
    } else if (c == '\\') {
      if (++at < command.size() && command[at] != '\n') words.add(command.substr(at, 1));
    } else {
      const std::size_t end = std::min(kSpecial.find_in(command, at + 1), command.size());
      words.add(command.substr(at, end - at));
      at = end - 1;
    }
  }
  Strings arguments = words.take();
  if (!arguments.empty() && is_shell_keyword(arguments.front())) return std::nullopt;
  return arguments;
}

namespace {

/// A `>` or `>>`, by the command that it is in and the word that follows it.
struct Redirection {
  std::size_t command = 0;
  std::size_t word = 0;
  bool appends = false;
};

std::vector<Strings> sketch(std::string_view line, std::vector<Redirection>& redirections) {
  static constexpr ByteSet kSeparators(";&|()\n");
  static constexpr ByteSet kSpecial(";&|()\n<> \t'\"`\\$");
  std::vector<Strings> commands;
  WordList words;
  const auto end_command = [&] {
    if (Strings command = words.take(); !command.empty()) commands.push_back(std::move(command));
  };
  for (std::size_t at = 0; at < line.size();) {
    const char c = line[at];
    std::size_t end = at + 1;
    if (c == '#' && !words.in_word()) {
      end = std::min(line.find('\n', at), line.size());
    } else if (kSeparators.has(c)) {
      end_command();
    } else if (is_blank(c) || c == '<') {
      words.end_word();
    } else if (c == '>') {
      words.end_word();
      const std::string_view rest = line.substr(end);
      if (rest.size() > 1 && rest[0] == '&' && is_digit(rest[1])) {
        end += 2;
      } else {
        redirections.push_back({commands.size(), words.size(), rest.starts_with('>')});
        end += rest.starts_with('>') ? 1U : 0U;
      }
    } else if (c == '\\') {
      if (end < line.size() && line[end] != '\n') words.add(line.substr(end, 1));
      ++end;
    } else if (c == '\'' || c == '"' || c == '`') {
      while (end < line.size() && line[end] != c) end += line[end] == '\\' && c != '\'' ? 2U : 1U;
      ++end;
      words.add(c == '`' ? line.substr(at, end - at) : line.substr(at + 1, end - at - 2));
    } else {
      end =
          c == '$' ? skip_reference(line, at) : std::min(kSpecial.find_in(line, end), line.size());
      words.add(line.substr(at, end - at));
    }
    at = end;
  }
  end_command();
  return commands;
}

}  // namespace

bool is_one_plain_command(std::string_view line) {
  static constexpr ByteSet kMoreThanWords(";&|<>()`$#\n");
  return !kMoreThanWords.occurs_in(line);
}

std::vector<Strings> sketch_commands(std::string_view line) {
  std::vector<Redirection> unused;
  return sketch(line, unused);
}

std::vector<SketchedCommand> sketch_with_redirections(std::string_view line) {
  std::vector<Redirection> redirections;
  std::vector<SketchedCommand> commands;
  for (Strings& words : sketch(line, redirections)) commands.push_back({std::move(words)});
  for (auto each = redirections.rbegin(); each != redirections.rend(); ++each) {
    if (each->command >= commands.size()) continue;
    SketchedCommand& command = commands[each->command];
    if (each->word >= command.words.size()) continue;
    const auto file = command.words.begin() + static_cast<std::ptrdiff_t>(each->word);
    (each->appends ? command.appended : command.overwritten).push_back(std::move(*file));
    command.words.erase(file);
  }
  return commands;
}

}  // namespace mk2ninja
