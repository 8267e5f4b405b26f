#include "mk2ninja/graph/scopes.h"

#include "mk2ninja/eval/assignment.h"

namespace mk2ninja {

const Scope* Scopes::of(Node& node) {
  if (node.scope != nullptr) return node.scope;
  if (node.owner != nullptr) return node.scope = of(*node.owner);
  return node.scope =
             with_outer(node, node.parent != nullptr ? passed_down(of(*node.parent)) : nullptr);
}

const Scope* Scopes::with_outer(const Node& node, const Scope* outer) {
  const Scope* scope = nullptr;
  if (const VariableSet* matched = pattern_variables_of(node.name)) {
    scope = add({matched, outer, true});
  }
  if (const Target* target = evaluator_.database.find_target(node.name);
      target != nullptr && !target->variables.empty()) {
    scope = add({&target->variables, scope != nullptr ? scope : outer, scope == nullptr});
  }
  if (scope != nullptr) return scope;
  return outer != nullptr ? add({nullptr, outer, true}) : &empty_;
}

const VariableSet* Scopes::pattern_variables_of(Name name) {
  std::vector<PatternVariable> matching;
  for (const PatternVariable& variable : evaluator_.database.pattern_variables) {
    if (variable.pattern.matches(name.text()) && !variable.pattern.stem_of(name.text()).empty()) {
      matching.push_back(variable);
    }
  }
  if (matching.empty()) return nullptr;
  // The most specific pattern has the last word.
  std::stable_sort(
      matching.begin(), matching.end(), [name](const PatternVariable& a, const PatternVariable& b) {
        return a.pattern.stem_of(name.text()).size() > b.pattern.stem_of(name.text()).size();
      });
  VariableSet& set = add_set();
  for (const PatternVariable& variable : matching) {
    apply_pattern_variable(evaluator_, set, variable);
  }
  return &set;
}

}  // namespace mk2ninja
