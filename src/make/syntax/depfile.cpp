#include "mk2ninja/make/syntax/depfile.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/make/syntax/statement.h"

namespace mk2ninja {

namespace {

using namespace std::string_view_literals;

constexpr ByteSet kWordEnds(" \t\n\r\f\v:\\#$=;%*?[()|~&\0\xEF\xFE\xFF"sv);

bool is_directive(std::string_view word) {
  return word.size() <= 8 &&
         is_one_of(word, {"include", "-include", "sinclude", "define", "undefine", "endef",
                          "export", "unexport", "override", "private", "vpath", "ifdef", "ifndef",
                          "ifeq", "ifneq", "else", "endif", "load", "-load"});
}

/// Special targets, suffix rules and `.WAIT` all look like this.
bool may_be_special(std::string_view word) { return word.starts_with('.') && !contains(word, '/'); }

}  // namespace

bool scan_depfile(std::string_view text, DepfileWords& result) {
  result.words.clear();
  result.rules.clear();
  DepfileWords::Rule rule;
  bool after_colon = false;
  for (std::size_t at = 0; at <= text.size();) {
    const char c = at < text.size() ? text[at] : '\n';
    if (!kWordEnds.has(c)) {
      const std::size_t end = std::min(kWordEnds.find_in(text, at), text.size());
      const std::string_view word = without_dot_slash(text.substr(at, end - at));
      if (may_be_special(word) || (rule.targets == 0 && is_directive(word))) return false;
      result.words.push_back(word);
      ++(after_colon ? rule.prerequisites : rule.targets);
      at = end;
    } else if (c == ' ' || (c == '\t' && rule.targets > 0)) {
      ++at;
    } else if (text.substr(at).starts_with("\\\n")) {
      at += 2;
    } else if (c == ':' && !after_colon && rule.targets > 0) {
      after_colon = true;
      ++at;
    } else if (c == '#') {
      const std::string_view comment = text.substr(at, text.find('\n', at) - at);
      if (comment.find_first_of("\\\0"sv) != kNotFound) return false;
      at += comment.size();
    } else if (c == '\n' && (after_colon || rule.targets == 0)) {
      if (after_colon) result.rules.push_back(rule);
      rule = {};
      after_colon = false;
      ++at;
    } else {
      return false;
    }
  }
  return true;
}

bool may_be_depfile(std::string_view start) {
  if (contains(start, '\0')) return false;
  LineReader lines(start);
  std::string storage;
  while (const auto raw = lines.next()) {
    const std::string_view line = trim(join_continuations(*raw, false, storage));
    if (!line.empty() && !line.starts_with('#')) return contains(line, ':');
  }
  return false;
}

std::vector<RoughRule> read_rough_rules(std::string_view text) {
  std::vector<RoughRule> rules;
  LineReader lines(text);
  std::string storage;
  while (const auto raw = lines.next()) {
    const std::string_view line = join_continuations(*raw, false, storage);
    const std::size_t colon = line.find(':');
    if (colon == kNotFound) continue;
    rules.push_back(
        {split_rough_names(line.substr(0, colon)), std::string(line.substr(colon + 1))});
  }
  return rules;
}

std::string prerequisites_of_first_rule(std::string_view text) {
  const std::string joined = replace_all(text, "\\\n", "");
  std::string_view rest = joined;
  const std::string_view rule = take_line(rest);
  return std::string(rule.substr(rule.find(':') + 1));
}

Strings split_rough_names(std::string_view text) {
  Strings names;
  while (!(text = trim_left(text)).empty()) {
    std::string& name = names.emplace_back();
    for (; !text.empty() && !is_space(text.front()); text.remove_prefix(1)) {
      if (is_one_of(text.substr(0, 2), {"\\ ", "\\#", "$$"})) text.remove_prefix(1);
      name += text.front();
    }
  }
  return names;
}

}  // namespace mk2ninja
