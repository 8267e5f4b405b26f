#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/text.h"

namespace re2 {
class RE2;
}

namespace mk2ninja {

/// Text with at most one `%`, which matches any stem.
class Pattern {
 public:
  Pattern() = default;
  /// The first `%` that no backslash quotes is the wildcard. Quoting before it is removed.
  explicit Pattern(std::string_view text);
  Pattern(std::string_view prefix, std::string_view suffix)
      : prefix_(prefix), suffix_(suffix), has_percent_(true) {}
  static Pattern literal(std::string_view text);

  bool has_percent() const { return has_percent_; }
  bool matches_anything() const { return has_percent_ && prefix_.empty() && suffix_.empty(); }
  /// The whole text when there is no wildcard.
  const std::string& prefix() const { return prefix_; }
  const std::string& suffix() const { return suffix_; }
  std::string text() const { return with_stem("%"); }

  bool matches(std::string_view word) const {
    if (!has_percent_) return word == prefix_;
    return word.size() >= prefix_.size() + suffix_.size() && word.ends_with(suffix_) &&
           word.starts_with(prefix_);
  }
  /// The word must match.
  std::string_view stem_of(std::string_view word) const {
    return word.substr(prefix_.size(), word.size() - prefix_.size() - suffix_.size());
  }

  void append_with_stem(std::string_view stem, std::string& out) const;
  std::string with_stem(std::string_view stem) const;
  bool operator==(const Pattern&) const = default;

 private:
  std::string prefix_;
  std::string suffix_;
  bool has_percent_ = false;
};

/// `$(patsubst)`: appends the words of `text`, with those that match `from` rewritten as `to`.
void substitute_words(const Pattern& from, const Pattern& to, std::string_view text,
                      std::string& out);

/// The regular expressions given to one repeatable option.
class RegexSet {
 public:
  RegexSet() = default;
  /// Throws an Error that names `option` if an expression is malformed.
  RegexSet(const Strings& expressions, std::string_view option);

  /// Whether any expression matches somewhere in `text`.
  bool matches(std::string_view text) const;

 private:
  std::vector<std::shared_ptr<const re2::RE2>> expressions_;
};

}  // namespace mk2ninja
