#include "mk2ninja/make/syntax/expression.h"

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

namespace {

char closer_of(char opener) { return opener == '(' ? ')' : '}'; }

/// The first `closer`, or `also`, outside nested brackets. Only brackets of this one kind nest.
std::size_t find_outside_brackets(std::string_view text, std::size_t from, char opener, char also) {
  const char closer = closer_of(opener);
  std::size_t depth = 0;
  for (std::size_t at = from; at < text.size(); ++at) {
    const char c = text[at];
    if (c == opener) {
      ++depth;
    } else if (depth == 0 && (c == closer || c == also)) {
      return at;
    } else if (c == closer) {
      --depth;
    }
  }
  return kNotFound;
}

std::size_t find_closer(std::string_view text, std::size_t from, char opener) {
  return find_outside_brackets(text, from, opener, closer_of(opener));
}

class Parser {
 public:
  Parser(FunctionLookup functions, std::vector<Term>& terms)
      : functions_(functions), terms_(terms) {}

  void sequence(std::string_view text) {
    while (!text.empty()) {
      const std::size_t dollar = text.find('$');
      if (dollar == kNotFound || dollar + 1 == text.size()) return literal(text);
      const char next = text[dollar + 1];
      literal(text.substr(0, next == '$' ? dollar + 1 : dollar));
      if (next == '(' || next == '{') {
        text = reference(text.substr(dollar + 2), next);
        continue;
      }
      if (next != '$') variable(text.substr(dollar + 1, 1));
      text.remove_prefix(dollar + 2);
    }
  }

 private:
  void literal(std::string_view text) {
    if (!text.empty()) terms_.push_back({.text = text});
  }
  void variable(std::string_view name) {
    terms_.push_back({.kind = Term::Kind::variable, .name = Name(name)});
  }

  void nested(Term::Kind kind, std::string_view text) {
    const std::size_t index = terms_.size();
    terms_.push_back({.kind = kind});
    if (++depth_ > kMaxReferenceNesting) {
      terms_.push_back({.kind = Term::Kind::too_deep});
    } else {
      sequence(text);
    }
    --depth_;
    close(index);
  }

  void close(std::size_t index) {
    terms_[index].size = static_cast<std::uint32_t>(terms_.size() - index);
  }

  /// `text` starts after the opening bracket. Returns what follows the reference.
  std::string_view reference(std::string_view text, char opener) {
    std::size_t length = 0;
    while (length < text.size() &&
           ((text[length] >= 'a' && text[length] <= 'z') || text[length] == '-')) {
      ++length;
    }
    if (length > 0 && (length == text.size() || is_space(text[length]))) {
      if (const FunctionSignature* function = functions_(text.substr(0, length))) {
        return call(*function, trim_left(text.substr(length)), opener);
      }
    }
    std::size_t end = text.find(closer_of(opener));
    if (end == kNotFound) {
      terms_.push_back({.kind = Term::Kind::unterminated_reference});
      return {};
    }
    const std::string_view name = text.substr(0, end);
    if (contains(name, '$')) {
      end = find_closer(text, 0, opener);
      if (end == kNotFound) {
        variable(name);
        return {};
      }
      nested(Term::Kind::computed, text.substr(0, end));
    } else if (contains(name, ':')) {
      nested(Term::Kind::computed, name);
    } else {
      variable(name);
    }
    return text.substr(end + 1);
  }

  std::string_view call(const FunctionSignature& function, std::string_view text, char opener) {
    const std::size_t end = find_closer(text, 0, opener);
    if (end == kNotFound) {
      terms_.push_back({.kind = Term::Kind::unterminated_call,
                        .text = opener == '(' ? ")" : "}",
                        .function = &function});
      return {};
    }
    const std::size_t index = terms_.size();
    terms_.push_back({.kind = Term::Kind::call, .function = &function});
    std::string_view arguments = text.substr(0, end);
    for (std::size_t count = 1;; ++count) {
      const std::size_t comma = count == function.max_arguments
                                    ? kNotFound
                                    : find_outside_brackets(arguments, 0, opener, ',');
      const std::size_t argument = terms_.size();
      nested(Term::Kind::argument, arguments.substr(0, comma));
      terms_[argument].text = arguments.substr(0, comma);
      if (comma == kNotFound) break;
      arguments.remove_prefix(comma + 1);
    }
    close(index);
    return text.substr(end + 1);
  }

  FunctionLookup functions_;
  std::vector<Term>& terms_;
  std::size_t depth_ = 0;
};

}  // namespace

void parse_expression(std::string_view text, FunctionLookup functions, std::vector<Term>& terms) {
  Parser(functions, terms).sequence(text);
}

std::size_t skip_reference(std::string_view text, std::size_t dollar) {
  if (dollar + 1 >= text.size()) return text.size();
  const char opener = text[dollar + 1];
  if (opener != '(' && opener != '{') return dollar + 2;
  const std::size_t end = find_closer(text, dollar + 2, opener);
  return end == kNotFound ? text.size() : end + 1;
}

}  // namespace mk2ninja
