// The prerequisites of rules that follow .SECONDEXPANSION.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "mk2ninja/make/graph/target_variables.h"

namespace mk2ninja {

/// Expands those of an explicit or static pattern rule. `known` are the prerequisites that the
/// automatic variables see.
std::vector<NamedPrerequisite> expand_clause(Evaluator& evaluator, const Scope* scope,
                                             const Node& node, std::span<const Prerequisite> known,
                                             const Clause& clause);

struct PatternPrerequisite {
  NamedPrerequisite prerequisite;
  bool from_stem = false;
};

/// Expands those of an implicit rule. Make expands each word only once it has found the files
/// before it.
class PatternExpansion {
 public:
  /// `directory` is the part of the target that the pattern did not see.
  PatternExpansion(const PatternRule& rule, std::string_view directory, std::string_view stem)
      : rest_(trim(rule.deferred)), directory_(directory), stem_(stem) {}

  bool is_at_end() const { return rest_.empty(); }
  std::vector<PatternPrerequisite> next_word(Evaluator& evaluator, const Scope* scope,
                                             const Node& node);

 private:
  std::string_view rest_;
  std::string_view directory_;
  std::string_view stem_;
  bool order_only_ = false;
  bool waits_ = false;
};

}  // namespace mk2ninja
