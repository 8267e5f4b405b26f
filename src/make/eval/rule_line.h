// A rule from its first line to the database.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// A rule whose recipe may still be growing.
struct OpenRule {
  Location location;
  std::vector<Name> targets;
  std::optional<Pattern> static_pattern;
  std::string prerequisites;
  bool double_colon = false;
  bool grouped = false;
  std::string recipe;  ///< Empty if there is none.
  Location recipe_location;

  void add_recipe_line(std::string_view line, Location where, char prefix);
};

/// Reads a line that is neither an assignment nor a directive. There is no rule if the line expands
/// to nothing or sets a target's variable.
std::optional<OpenRule> read_rule_line(Evaluator& evaluator, std::string_view line);

/// Makes the rule's first ordinary target the default goal, if there is none yet.
void offer_default_goal(Evaluator& evaluator, const OpenRule& rule);

void record_rule(Evaluator& evaluator, OpenRule rule);

}  // namespace mk2ninja
