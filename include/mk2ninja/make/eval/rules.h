// Rules as the makefiles state them, before any search or second expansion.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/pattern.h"
#include "mk2ninja/make/eval/variables.h"

namespace mk2ninja {

struct NamedPrerequisite {
  Name name;
  bool order_only = false;
  bool waits = false;  ///< It follows a `.WAIT`.
};

struct Recipe {
  Location location;  ///< None for a built-in rule.
  std::string text;   ///< Each line ends in a newline.
  /// One for each line, filled in on first use.
  mutable std::vector<std::unique_ptr<const Expression>> lines;
};

/// What one rule line gives a target. Targets of the same line share it.
struct Clause {
  std::span<const NamedPrerequisite> prerequisites;
  std::string_view deferred;  ///< In place of the list: text that awaits its second expansion.
  Name stem;                  ///< Of a static pattern rule.
  Name depfile;               ///< The file, if it came from a plain depfile.
  Location location;
  std::uint32_t order = 0;  ///< Rises as the makefiles are read.
  bool has_recipe = false;
  bool is_static = false;

  auto fields() {
    return std::tie(prerequisites, deferred, stem, location, order, has_recipe, is_static);
  }
};

/// All single-colon rules of a target together, or one double-colon rule.
struct Rule {
  const Recipe* recipe = nullptr;
  std::vector<const Clause*> clauses;  ///< In the order read.
  std::span<const Name> group;         ///< All targets of a `&:` rule.
  Name stem;
};

struct Target {
  Name name;
  bool double_colon = false;
  std::vector<Rule> rules;
  VariableSet variables;

  const Recipe* recipe() const { return rules.empty() ? nullptr : rules.front().recipe; }
};

struct PatternRule {
  std::vector<Pattern> targets;
  std::vector<NamedPrerequisite> prerequisites;  ///< The names still hold their `%`.
  std::string deferred;
  const Recipe* recipe = nullptr;
  Location location;
  bool terminal = false;

  /// Equal for two rules if the later replaces the earlier.
  std::string signature() const;
};

struct PatternVariable {
  Pattern pattern;
  Name name;
  Operator op = Operator::recursive;
  std::string value;  ///< Already expanded for `:=`.
  Origin origin = Origin::file;
  Modifiers modifiers;
  Location location;
};

struct SearchPath {
  Pattern pattern;
  Strings directories;

  auto fields() { return std::tie(pattern, directories); }
};

/// An included file with nothing but prerequisites. It is kept apart from the other rules until
/// reading ends, so that a snapshot can replace one without evaluating anything.
struct Depfile {
  struct Line {
    std::span<const Name> targets;
    std::span<const NamedPrerequisite> prerequisites;

    auto fields() { return std::tie(targets, prerequisites); }
  };
  Name path;
  std::uint32_t order = 0;
  std::span<const Line> lines;
  std::span<const Name> bare_targets;  ///< Those of rules without prerequisites, as from `-MP`.

  auto fields() { return std::tie(path, order, lines, bare_targets); }
};

/// A makefile that was read, or that would have been if it existed.
struct Makefile {
  Name name;
  Location included_at;
  bool optional = false;
  int error = 0;  ///< Why it could not be read.

  auto fields() { return std::tie(name, included_at, optional, error); }
};

}  // namespace mk2ninja
