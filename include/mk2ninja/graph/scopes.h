#pragma once

#include <deque>

#include "mk2ninja/eval/evaluator.h"
#include "mk2ninja/graph/node.h"

namespace mk2ninja {

/// Chains a target's variables, those of the patterns that match it, and what it inherits.
class Scopes {
 public:
  explicit Scopes(Evaluator& evaluator) : evaluator_(evaluator) {}

  /// What the node's recipe sees. Its parent must be known.
  const Scope* of(Node& node);
  /// What the node would see if it inherited `outer`, which may be null.
  const Scope* with_outer(const Node& node, const Scope* outer);
  /// What the prerequisites of a node with this scope inherit; null if nothing.
  static const Scope* passed_down(const Scope* scope) {
    return scope->variables != nullptr ? scope : scope->outer;
  }

  /// For scopes that come from a snapshot.
  VariableSet& add_set() { return sets_.emplace_back(); }
  const Scope* add(const Scope& scope) { return &scopes_.emplace_back(scope); }

 private:
  const VariableSet* pattern_variables_of(Name name);

  Evaluator& evaluator_;
  std::deque<Scope> scopes_;
  std::deque<VariableSet> sets_;
  const Scope empty_;
};

}  // namespace mk2ninja
