#include "mk2ninja/make/graph/scopes.h"

#include "mk2ninja/make/eval/assignment.h"

namespace mk2ninja {

const Scope* Scopes::of(Node& node) {
  if (node.scope != nullptr) return node.scope;
  if (node.is_double_colon_rule()) return node.scope = of(*node.rule_of);
  return node.scope =
             with_outer(node, node.parent != nullptr ? passed_down(of(*node.parent)) : nullptr);
}

const Scope* Scopes::with_outer(const Node& node, const Scope* outer) {
  const Scope* scope = nullptr;
  if (const VariableSet* matched = pattern_variables_of(node.name)) {
    scope = add({.variables = matched, .outer = outer, .is_from_patterns = true});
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
    Variable& assigned = apply_pattern_variable(evaluator_, set, variable);
    give_modifiers(assigned, variable.modifiers, set.find(variable.name) == nullptr);
  }
  return &set;
}

// Where `%.o: export X ?= 1` finds a global X, make exports that from then on. Without the word, it
// stops exporting it.
void Scopes::give_modifiers(Variable& variable, const Modifiers& modifiers, bool is_global) {
  if (variable.exported == modifiers.exported && variable.is_private == modifiers.is_private) {
    return;
  }
  if (is_global && looks_ahead_) {
    spared_global_ = variable.name;
    return;
  }
  variable.exported = modifiers.exported;
  variable.is_private = modifiers.is_private;
  evaluator_.database.variables.note_if_exportable(variable);
}

}  // namespace mk2ninja
