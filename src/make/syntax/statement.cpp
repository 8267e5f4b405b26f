#include "mk2ninja/make/syntax/statement.h"

#include "mk2ninja/make/syntax/expression.h"

namespace mk2ninja {
namespace {

struct Spelling {
  std::string_view text;
  Operator op;
};
constexpr Spelling kOperators[] = {
    {"=", Operator::recursive},  {":=", Operator::simple}, {"::=", Operator::simple},
    {":::=", Operator::escaped}, {"+=", Operator::append}, {"?=", Operator::conditional},
    {"!=", Operator::shell},
};

const Spelling* operator_at(std::string_view text) {
  for (const Spelling& spelling : kOperators) {
    if (text.starts_with(spelling.text)) return &spelling;
  }
  return nullptr;
}

/// The first `stop` outside parentheses.
std::size_t find_at_top_level(std::string_view text, char stop) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == stop && depth <= 0) return at;
    if (text[at] == '(') ++depth;
    if (text[at] == ')') --depth;
  }
  return kNotFound;
}

std::optional<std::string_view> take_quoted(std::string_view& text) {
  if (!text.starts_with('"') && !text.starts_with('\'')) return std::nullopt;
  const std::size_t end = text.find(text[0], 1);
  if (end == kNotFound) return std::nullopt;
  const std::string_view inside = text.substr(1, end - 1);
  text = trim_left(text.substr(end + 1));
  return inside;
}

}  // namespace

void normalize_makefile_text(std::string& text, Name file) {
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    throw Error({file, 1}, "missing separator (the file is UTF-16)",
                concat("convert it with: iconv -f UTF-16 -t UTF-8 ", shell_quote(file.text())));
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (contains(text, '\r')) text = replace_all(text, "\r\n", "\n");
}

bool ends_lines_with_bare_return(std::string_view text) {
  text = trim_right(text);
  return !contains(text, '\n') && contains(text, '\r');
}

std::optional<std::string_view> LineReader::next() {
  if (rest_.empty()) return std::nullopt;
  offset_ = lines_read_++;
  std::size_t end = rest_.find('\n');
  while (end != kNotFound && backslashes_before(rest_, end) % 2 == 1) {
    ++lines_read_;
    end = rest_.find('\n', end + 1);
  }
  const std::string_view line = rest_.substr(0, end);
  rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
  return line;
}

std::string_view join_continuations(std::string_view line, bool posix, std::string& storage) {
  std::size_t newline = line.find('\n');
  if (newline == kNotFound) return line;
  storage.clear();
  for (; newline != kNotFound; newline = line.find('\n')) {
    const std::size_t backslashes = backslashes_before(line, newline);
    storage += line.substr(0, newline - backslashes + backslashes / 2);
    line.remove_prefix(newline + 1);
    if (backslashes % 2 == 0) {
      storage += '\n';
      continue;
    }
    while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
    while (!posix && !storage.empty() && is_blank(storage.back())) storage.pop_back();
    storage += ' ';
  }
  storage += line;
  return storage;
}

std::size_t find_unquoted(std::string& text, const ByteSet& stops, std::size_t from) {
  for (std::size_t at = from; (at = stops.find_in(text, at)) != kNotFound;) {
    if (text[at] == '$') {
      at = skip_reference(text, at);
      continue;
    }
    const std::size_t backslashes = backslashes_before(text, at);
    const std::size_t removed = backslashes - backslashes / 2;
    at -= removed;
    text.erase(at, removed);
    if (backslashes % 2 == 0) return at;
    ++at;
  }
  return kNotFound;
}

std::string_view without_comment(std::string_view line, std::string& storage) {
  static constexpr ByteSet kComment("#$");
  if (!contains(line, '#')) return line;
  if (line.data() != storage.data()) storage = line;
  const std::size_t comment = find_unquoted(storage, kComment);
  return std::string_view(storage).substr(0, comment);
}

std::string join_continuations_in_references(std::string_view line) {
  if (!contains(line, '\n')) return std::string(line);
  std::string result;
  for (std::size_t dollar = 0; (dollar = line.find('$')) != kNotFound;) {
    // Make takes `$$(` for the start of a reference here too.
    const bool bracketed = dollar + 1 < line.size() && contains("({", line[dollar + 1]);
    const std::size_t end = bracketed ? skip_reference(line, dollar) : dollar + 1;
    result += line.substr(0, dollar);
    for (std::size_t at = dollar; at < end; ++at) {
      if (line.substr(at).starts_with("\\\n") && backslashes_before(line, at) % 2 == 0) {
        while (at + 1 < end && is_space(line[at + 1])) ++at;
        while (is_blank(result.back())) result.pop_back();
        result += ' ';
      } else {
        result += line[at];
      }
    }
    line.remove_prefix(end);
  }
  result += line;
  return result;
}

std::optional<Assignment> parse_assignment(std::string_view line) {
  static constexpr ByteSet kNameEnds("=:+?!$# \t");
  line = trim_left(line);
  for (std::size_t at = 0; (at = kNameEnds.find_in(line, at)) != kNotFound;) {
    if (line[at] == '$') {
      at = skip_reference(line, at);
      continue;
    }
    const std::string_view rest = trim_left(line.substr(at));
    if (const Spelling* spelling = operator_at(rest)) {
      return Assignment{line.substr(0, at), spelling->op,
                        trim_left(rest.substr(spelling->text.size()))};
    }
    if (!contains("+?!", line[at])) break;
    ++at;
  }
  return std::nullopt;
}

std::optional<Definition> parse_definition(std::string_view line, bool after_target) {
  Definition definition;
  while (true) {
    if (const auto assignment = parse_assignment(line)) {
      definition.assignment = *assignment;
      return definition;
    }
    const std::string_view word = take_word(line);
    if (word == "export" || word == "unexport") {
      definition.modifiers.exported = word == "export" ? Export::yes : Export::no;
    } else if (word == "override") {
      definition.modifiers.is_override = true;
    } else if (word == "private") {
      definition.modifiers.is_private = true;
    } else if (!after_target && (word == "define" || word == "undefine")) {
      definition.kind = word == "define" ? Definition::Kind::define : Definition::Kind::undefine;
      definition.assignment.name = trim_left(line);
      return definition;
    } else {
      return std::nullopt;
    }
  }
}

std::optional<Comparison> parse_comparison(std::string_view text) {
  if (!text.starts_with('(')) {
    const auto left = take_quoted(text);
    const auto right = take_quoted(text);
    if (!left || !right) return std::nullopt;
    return Comparison{*left, *right, text};
  }
  text.remove_prefix(1);
  const std::size_t comma = find_at_top_level(text, ',');
  if (comma == kNotFound) return std::nullopt;
  const std::string_view rest = trim_left(text.substr(comma + 1));
  const std::size_t end = find_at_top_level(rest, ')');
  if (end == kNotFound) return std::nullopt;
  return Comparison{trim_right(text.substr(0, comma)), rest.substr(0, end),
                    trim_left(rest.substr(end + 1))};
}

std::string_view take_rule_word(std::string_view& text) {
  text = trim_left(text);
  std::size_t end = text.starts_with("&:") ? 1 : 0;
  if (end < text.size() && text[end] == ':') {
    end += text.substr(end).starts_with("::") ? 2U : 1U;
  } else {
    while (end < text.size() && !is_blank(text[end]) && text[end] != ':' &&
           !text.substr(end).starts_with("&:")) {
      if (text[end] == '$') {
        end = skip_reference(text, end);
      } else {
        end += text[end] == '\\' && end + 1 < text.size() && contains(":;=\\", text[end + 1]) ? 2U
                                                                                              : 1U;
      }
    }
  }
  const std::string_view word = text.substr(0, end);
  text.remove_prefix(end);
  return word;
}

}  // namespace mk2ninja
