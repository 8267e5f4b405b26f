#include "mk2ninja/command/shell_line.h"

#include <utility>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/pattern.h"

namespace mk2ninja {
namespace {

using Role = ShellWord::Role;

constexpr std::size_t kMaxNesting = 64;
constexpr ByteSet kEndsWord(";&|()<> \t\n");
constexpr ByteSet kSpecialInWord(";&|()<> \t\n'\"`\\$*?[{~");

bool is_keyword(std::string_view word) {
  return is_one_of(word, {"if", "then", "else", "elif", "fi", "while", "until", "for", "do", "done",
                          "case", "esac", "!", "{", "}"});
}

bool is_assignment(std::string_view word) {
  const std::size_t sign = word.find('=');
  return sign != kNotFound && is_identifier(word.substr(0, sign));
}

class Lexer {
 public:
  Lexer(std::string_view line, std::size_t nesting) : line_(line), nesting_(nesting) {}

  /// Within a `$(`, it stops at the parenthesis that closes it.
  ShellLine run() {
    while (!at_end() && !(nesting_ > 0 && is_at_unmatched_parenthesis())) read_token();
    end_command();
    return std::move(result_);
  }

 private:
  /// What the next word can be.
  enum class Next { anything, program, argument, for_head, case_head, pattern };

  bool at_end() const { return at_ >= line_.size(); }
  bool looking_at(std::string_view text) const { return line_.substr(at_).starts_with(text); }
  void advance(std::size_t bytes) { at_ = std::min(at_ + bytes, line_.size()); }
  bool take(std::string_view text) {
    if (!looking_at(text)) return false;
    advance(text.size());
    return true;
  }
  void skip_to(char c) { at_ = std::min(line_.find(c, at_), line_.size()); }
  void take_closer(std::string_view text) { result_.is_understood &= take(text); }
  std::string_view since(std::size_t start) const { return line_.substr(start, at_ - start); }
  bool is_at_unmatched_parenthesis() const {
    return line_[at_] == ')' && depth_ == 0 && next_ != Next::pattern;
  }

  void read_token() {
    const char c = line_[at_];
    if (is_blank(c)) return advance(1);
    if (c == '\\' && take("\\\n")) return;
    if (c == '#') return skip_to('\n');
    if (!kEndsWord.has(c)) return read_word();
    if (c == '<' || c == '>') return read_redirection();
    advance(1);
    if (c == '\n') skip_here_documents();
    if (next_ == Next::pattern && c != ')') return;
    if (c == '(') return open_parenthesis();
    const bool closes_subshell = c == ')' && next_ != Next::pattern && depth_ > 0;
    end_command();
    if (closes_subshell) shared_depth_ = std::min(shared_depth_, --depth_);
    if (c == ';' && (take(";&") || take(";") || take("&"))) next_ = Next::pattern;
  }

  void open_parenthesis() {
    const std::string_view rest = trim_left(line_.substr(at_));
    if (next_ == Next::argument && rest.starts_with(')')) {
      words_.back().role = Role::function_name;
      at_ = line_.size() - rest.size() + 1;
      return end_command();
    }
    result_.is_understood &= next_ == Next::anything && !redirection_;
    end_command();
    ++depth_;
  }

  void end_command() {
    next_ = Next::anything;
    redirection_.reset();
    if (words_.empty()) return;
    result_.commands.push_back({std::exchange(words_, {}), depth_, shared_depth_});
    shared_depth_ = depth_;
  }

  void read_redirection() {
    if (take("<<<") || take("<&")) {
      redirection_ = Role::descriptor;
    } else if (take("<<-") || take("<<")) {
      redirection_ = Role::descriptor;
      wants_end_marker_ = true;
      result_.is_understood = false;
    } else if (take(">>") || take("<>")) {
      redirection_ = Role::appended;
    } else if (take(">&")) {
      // Bash takes any other word for the name of a file.
      const std::string_view rest = trim_left(line_.substr(at_));
      const bool is_number = !rest.empty() && (is_digit(rest[0]) || rest[0] == '-');
      redirection_ = is_number ? Role::descriptor : Role::overwritten;
    } else if (take(">|") || take(">")) {
      redirection_ = Role::overwritten;
    } else {
      advance(1);
      redirection_ = Role::input;
    }
  }

  void skip_here_documents() {
    for (const std::string& marker : std::exchange(end_markers_, {})) {
      std::string_view rest = line_.substr(at_);
      while (!rest.empty() && trim_left(take_line(rest)) != marker) {
      }
      at_ = line_.size() - rest.size();
    }
  }

  void read_word() {
    constexpr std::size_t kUsualWords = 16;
    const std::size_t start = at_;
    if (words_.empty()) words_.reserve(kUsualWords);
    ShellWord word;
    while (!at_end() && !kEndsWord.has(line_[at_])) read_part(word, start);
    word.raw = since(start);
    const bool numbers_a_redirection =
        word.raw.size() == 1 && is_digit(word.raw[0]) && (looking_at(">") || looking_at("<"));
    if (numbers_a_redirection && !redirection_) return;
    word.is_literal |= word.raw == "[" || word.raw == "{";
    word.role = redirection_ ? *redirection_ : take_role(word.raw);
    redirection_.reset();
    if (std::exchange(wants_end_marker_, false)) end_markers_.push_back(word.text);
    words_.push_back(std::move(word));
  }

  Role take_role(std::string_view word) {
    if (next_ == Next::argument) return Role::argument;
    if (next_ != Next::anything && next_ != Next::program) return take_role_in_head(word);
    if (next_ == Next::anything && is_keyword(word)) {
      if (word == "for") next_ = Next::for_head;
      if (word == "case") next_ = Next::case_head;
      return Role::keyword;
    }
    next_ = is_assignment(word) ? Next::program : Next::argument;
    return next_ == Next::program ? Role::assignment : Role::argument;
  }

  Role take_role_in_head(std::string_view word) {
    const bool follows_name = words_.size() > 1 && words_[words_.size() - 2].role == Role::keyword;
    if ((next_ == Next::pattern && word == "esac") ||
        (next_ == Next::for_head && follows_name && word == "do")) {
      next_ = Next::anything;
      return Role::keyword;
    }
    if (next_ == Next::case_head && follows_name) next_ = Next::pattern;
    return Role::label;
  }

  void read_part(ShellWord& word, std::size_t word_start) {
    const std::size_t start = at_;
    const char c = line_[at_];
    if (c == '$' || c == '`') return read_expansion(word, false);
    advance(1);
    if (c == '"') return read_double_quoted(word);
    if (c == '\'') {
      skip_to('\'');
      word.text += since(start + 1);
      take_closer("'");
    } else if (c == '\\') {
      if (!at_end() && line_[at_] != '\n') word.text += line_[at_];
      advance(1);
    } else {
      const bool is_home = c == '~' && (start == word_start || contains("=:", line_[start - 1]));
      word.is_literal &= !is_home && c != '*' && c != '?' && c != '[' && c != '{';
      at_ = std::min(kSpecialInWord.find_in(line_, at_), line_.size());
      word.text += since(start);
    }
  }

  void read_double_quoted(ShellWord& word) {
    while (!at_end() && line_[at_] != '"') {
      if (line_[at_] == '$' || line_[at_] == '`') {
        read_expansion(word, true);
      } else if (!take("\\\n")) {
        if (line_[at_] == '\\' && at_ + 1 < line_.size() && contains("$`\"\\", line_[at_ + 1])) {
          advance(1);
        }
        word.text += line_[at_++];
      }
    }
    take_closer("\"");
  }

  void read_expansion(ShellWord& word, bool is_quoted) {
    const std::size_t start = at_;
    if (++nesting_ > kMaxNesting) {
      result_.is_understood = false;
      at_ = line_.size();
    } else if (take("$((")) {
      skip_enclosed(')', true);
      take_closer(")");
    } else if (take("${")) {
      skip_enclosed('}', is_quoted);
    } else if (looking_at("$(") || looking_at("`")) {
      skip_substitution();
    } else if (!take("$$")) {
      advance(1);
      // Shells do not agree on where `$'` ends if it holds a quote.
      result_.is_understood &= is_quoted || !looking_at("'") || !contains(line_, "\\'");
    }
    --nesting_;
    word.text += since(start);
    word.is_literal = false;
  }

  void skip_enclosed(char closer, bool is_quoted) {
    ShellWord unused;
    for (std::size_t open = 0; !at_end() && (line_[at_] != closer || open > 0);) {
      const char c = line_[at_];
      if (c == '$' || c == '`') {
        read_expansion(unused, is_quoted);
      } else if (c == '"' || c == '\\' || (c == '\'' && !is_quoted)) {
        read_part(unused, at_);
      } else {
        if (closer == ')' && c == '(') ++open;
        if (c == closer) --open;
        advance(1);
      }
    }
    take_closer({&closer, 1});
  }

  void skip_substitution() {
    const std::size_t start = at_;
    if (take("$(")) {
      Lexer inner(line_.substr(at_), nesting_);
      result_.is_understood &= inner.run().is_understood;
      advance(inner.at_);
      take_closer(")");
    } else {
      advance(1);
      while (!at_end() && line_[at_] != '`') advance(line_[at_] == '\\' ? 2 : 1);
      take_closer("`");
    }
    result_.substitutions.push_back(since(start));
  }

  std::string_view line_;
  std::size_t nesting_;
  std::size_t at_ = 0;
  ShellLine result_;
  std::vector<ShellWord> words_;
  Next next_ = Next::anything;
  std::optional<Role> redirection_;
  std::size_t depth_ = 0;
  std::size_t shared_depth_ = 0;
  bool wants_end_marker_ = false;
  Strings end_markers_;
};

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

Strings ShellCommand::arguments() const {
  Strings texts;
  texts.reserve(words.size());
  for (const ShellWord& word : words) {
    if (word.role == Role::argument) texts.push_back(word.text);
  }
  return texts;
}

bool ShellCommand::has_literal_arguments() const {
  return std::ranges::all_of(
      words, [](const ShellWord& word) { return word.is_literal || word.role != Role::argument; });
}

const ShellWord* ShellCommand::program() const {
  const auto first = std::ranges::find_if(
      words, [](const ShellWord& word) { return word.role == Role::argument; });
  return first != words.end() ? &*first : nullptr;
}

ShellLine lex_shell_line(std::string_view line) { return Lexer(line, 0).run(); }

std::string body_of_substitution(std::string_view substitution) {
  const bool has_backticks = substitution.starts_with('`');
  std::string_view rest = substitution.substr(has_backticks ? 1 : 2);
  if (!rest.empty()) rest.remove_suffix(1);
  if (!has_backticks) return std::string(rest);
  std::string body;
  for (std::size_t at = 0; at < rest.size(); ++at) {
    if (rest[at] == '\\' && at + 1 < rest.size() && contains("$`\\", rest[at + 1])) ++at;
    body += rest[at];
  }
  return body;
}

void LineEdits::replace(std::string_view place, std::string text) {
  const auto start = static_cast<std::size_t>(place.data() - line_.data());
  edits_.push_back({start, start + place.size(), std::move(text)});
}

std::string LineEdits::apply() {
  // At one place, insertions come first, and then the widest replacement.
  std::ranges::stable_sort(edits_, [](const Edit& a, const Edit& b) {
    if (a.start != b.start) return a.start < b.start;
    return b.end != b.start && (a.end == a.start || a.end > b.end);
  });
  std::string result;
  std::size_t copied = 0;
  for (const Edit& edit : edits_) {
    if (edit.start < copied) continue;
    result.append(line_.substr(copied, edit.start - copied)).append(edit.text);
    copied = edit.end;
  }
  return result.append(line_.substr(copied));
}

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

std::string as_shell_line(const Strings& arguments) {
  const bool is_for_shell = arguments.size() > 2 &&
                            guess::may_be_shell(file_part(arguments.front())) &&
                            contains(arguments[arguments.size() - 2], 'c');
  if (is_for_shell) return arguments.back();
  std::string text;
  for (const std::string& word : arguments) text += concat(shell_quote(word), " ");
  return text;
}

bool does_nothing(std::string_view line) {
  if (!line.starts_with("set -e")) return false;
  static const RegexSet empty_line(
      {R"(^([ \t]*(set -e|:|true|trap '[^']*' (HUP|INT|QUIT|TERM|PIPE))[ \t]*(;|$))+[ \t]*$)"},
      "an empty line");
  return empty_line.matches(line);
}

bool evals_only_literals(std::string_view script) {
  const auto texts_after = [script](std::string_view word) {
    std::vector<std::string_view> texts;
    for (std::size_t at = 0; (at = script.find(word, at)) != kNotFound; at += word.size()) {
      texts.push_back(script.substr(at + word.size()));
    }
    return texts;
  };
  const auto is_literal_assignment = [](std::string_view rest) {
    const std::size_t end = rest.find('\'', 2);
    return rest.starts_with("='") && end != kNotFound && rest.substr(end).starts_with("';");
  };
  const std::vector<std::string_view> evals = texts_after("eval");
  return std::ranges::all_of(evals, [&](std::string_view rest) {
    if (!rest.starts_with(" $")) return false;
    const std::string_view name = rest.substr(2, rest.find(';') - 2);
    if (!is_identifier(name)) return false;
    const std::vector<std::string_view> uses = texts_after(name);
    const auto assignments =
        static_cast<std::size_t>(std::ranges::count_if(uses, is_literal_assignment));
    return assignments > 0 &&
           assignments + texts_after(concat("eval $", name, ";")).size() == uses.size();
  });
}

}  // namespace mk2ninja
