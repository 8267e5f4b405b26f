#include "mk2ninja/command/shell_words.h"

#include <utility>

#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {

namespace {

/// Make gives a command to the shell if it starts with one of these words.
bool only_shell_can_run(std::string_view word) {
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
  if (!arguments.empty() && only_shell_can_run(arguments.front())) return std::nullopt;
  return arguments;
}

bool is_one_plain_command(std::string_view line) {
  static constexpr ByteSet kMoreThanWords(";&|<>()`$#\n");
  return !kMoreThanWords.occurs_in(line);
}

std::vector<Strings> sketch_commands(std::string_view line) {
  std::vector<Strings> commands;
  for (ShellCommand& command : lex_shell_line(line).commands) {
    Strings words;
    for (ShellWord& word : command.words) {
      if (word.role != ShellWord::Role::descriptor) words.push_back(std::move(word.text));
    }
    if (!words.empty()) commands.push_back(std::move(words));
  }
  return commands;
}

}  // namespace mk2ninja
