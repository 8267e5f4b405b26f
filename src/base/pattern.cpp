#include "mk2ninja/base/pattern.h"

#include <re2/re2.h>

#include "mk2ninja/base/error.h"

namespace mk2ninja {

Pattern::Pattern(std::string_view text) {
  for (std::size_t at = 0; (at = text.find('%')) != kNotFound;) {
    const std::size_t backslashes = backslashes_before(text, at);
    prefix_ += text.substr(0, at - backslashes + backslashes / 2);
    text.remove_prefix(at + 1);
    if (backslashes % 2 == 0) {
      has_percent_ = true;
      suffix_ = text;
      return;
    }
    prefix_ += '%';
  }
  prefix_ += text;
}

Pattern Pattern::literal(std::string_view text) {
  Pattern pattern;
  pattern.prefix_ = text;
  return pattern;
}

void Pattern::append_with_stem(std::string_view stem, std::string& out) const {
  out += prefix_;
  if (has_percent_) out.append(stem).append(suffix_);
}

std::string Pattern::with_stem(std::string_view stem) const {
  std::string text;
  append_with_stem(stem, text);
  return text;
}

namespace {

// Without a wildcard, make replaces whole words and keeps the space between them as it is.
void replace_whole_words(std::string_view from, std::string_view to, std::string_view text,
                         std::string& out) {
  if (from.empty()) {
    out += text;
    if (text.empty() || is_space(text.back())) out += to;
    return;
  }
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != kNotFound;) {
    const std::size_t end = at + from.size();
    const bool whole =
        (at == 0 || is_space(text[at - 1])) && (end == text.size() || is_space(text[end]));
    out.append(text.substr(done, at - done)).append(whole ? to : from);
    done = end;
  }
  out += text.substr(done);
}

}  // namespace

void substitute_words(const Pattern& from, const Pattern& to, std::string_view text,
                      std::string& out) {
  if (!from.has_percent()) return replace_whole_words(from.prefix(), to.text(), text, out);
  const bool drops_matches = !to.has_percent() && to.prefix().empty();
  WordWriter writer(out);
  for (const std::string_view word : Words(text)) {
    if (!from.matches(word)) {
      writer.add(word);
    } else if (!drops_matches) {
      to.append_with_stem(from.stem_of(word), writer.next());
    }
  }
}

RegexSet::RegexSet(const Strings& expressions, std::string_view option) {
  RE2::Options options;
  options.set_log_errors(false);
  options.set_encoding(RE2::Options::EncodingLatin1);  // Names are bytes, in any encoding.
  for (const std::string& text : expressions) {
    const auto& expression = expressions_.emplace_back(std::make_shared<RE2>(text, options));
    if (!expression->ok()) {
      throw Error(
          concat(option, ": invalid regular expression '", text, "': ", expression->error()));
    }
  }
}

bool RegexSet::matches(std::string_view text) const {
  return std::ranges::any_of(expressions_, [&](const auto& expression) {
    return RE2::PartialMatch({text.data(), text.size()}, *expression);
  });
}

}  // namespace mk2ninja
