// The prerequisites of rules that follow .SECONDEXPANSION.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "mk2ninja/graph/scopes.h"

namespace mk2ninja {

/// For an explicit or static pattern rule. `known` are the links that the automatic variables see.
std::vector<Prerequisite> expand_clause(Evaluator& evaluator, const Scope* scope, const Node& node,
                                        std::span<const Link> known, const Clause& clause);

struct PatternPrerequisite {
  Prerequisite prerequisite;
  bool from_stem = false;
};

/// For an implicit rule. `directory` is the part of the target that the pattern did not see.
std::vector<PatternPrerequisite> expand_pattern_rule(Evaluator& evaluator, const Scope* scope,
                                                     const Node& node, const PatternRule& rule,
                                                     std::string_view directory,
                                                     std::string_view stem);

}  // namespace mk2ninja
