#pragma once

#include <array>
#include <deque>
#include <span>
#include <vector>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// A pattern rule, ready for the search.
struct ImplicitRule {
  const PatternRule* source = nullptr;
  std::vector<Pattern> prerequisites;  ///< One for each in `source`.
  bool matches_anything = false;
  bool in_use = false;  ///< A chain may use a rule only once.

  /// Such a rule only says that a name is of a known kind.
  bool is_marker() const { return source->recipe == nullptr; }
};

/// All implicit rules in make's order: the makefiles' patterns, then suffix rules, then the
/// built-in patterns. Replaced and cancelled ones are left out.
class RuleIndex {
 public:
  explicit RuleIndex(Evaluator& evaluator);

  struct Entry {
    ImplicitRule* rule;
    const Pattern* target;
    bool has_slash;  ///< Then it is matched against the whole name, not just the file part.
  };
  /// The target patterns that can match a name with this last byte.
  std::span<const Entry> ending_in(char last);
  const std::deque<ImplicitRule>& rules() const { return rules_; }

 private:
  std::vector<const PatternRule*> rules_in_order(Evaluator& evaluator);
  void convert_suffix_rules(Evaluator& evaluator);
  void add_builtin_patterns(Database& database);

  std::deque<PatternRule> made_;
  std::deque<ImplicitRule> rules_;
  std::array<std::optional<std::vector<Entry>>, 256> by_last_byte_;
};

}  // namespace mk2ninja
