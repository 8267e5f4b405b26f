#include "mk2ninja/make/graph/target_variables.h"

#include <bit>

#include "mk2ninja/make/eval/assignment.h"

namespace mk2ninja {
namespace {

/// Room for a known number of nodes, in one allocation.
class SmallNodeSet {
 public:
  explicit SmallNodeSet(std::size_t capacity) : slots_(std::bit_ceil(2 * capacity + 1)) {}
  bool contains(const Node* node) { return slot_of(node) != nullptr; }
  /// Returns whether it is new.
  bool insert(const Node* node) { return std::exchange(slot_of(node), node) == nullptr; }

 private:
  const Node*& slot_of(const Node* node) {
    for (std::size_t at = node->id * std::size_t{0x9E3779B1} >> 8;; ++at) {
      const Node*& slot = slots_[at & (slots_.size() - 1)];
      if (slot == nullptr || slot == node) return slot;
    }
  }
  std::vector<const Node*> slots_;
};

}  // namespace

void Automatics::append(char name, std::string& out) {
  const auto member = as_archive_member(node_.name.text());
  if (!contains(used_, name)) used_ += name;
  switch (name) {
    case '@':
      out += member ? member->archive : node_.name.text();
      return;
    case '%':
      if (member) out += member->member;
      return;
    case '*':
      out += stem();
      return;
    case '<':
      return append_first(out);
    default:
      if (name == '?' && evaluator_.defers(Deferred::newer_prerequisites)) {
        return append_list('^', out);
      }
      if (name != '?' || is_newer_) append_list(name, out);
  }
}

void Automatics::append_first(std::string& out) {
  if (node_.has_default_recipe()) return append('@', out);
  const auto first = std::ranges::find_if(prerequisites_, [](const Prerequisite& prerequisite) {
    return !prerequisite.order_only && !prerequisite.hidden;
  });
  if (first != prerequisites_.end()) out += first->node->path.text();
}

void Automatics::append_list(char name, std::string& out) const {
  // A prerequisite that is both normal and order-only is normal.
  const bool has_order_only = std::ranges::any_of(
      prerequisites_, [](const Prerequisite& prerequisite) { return prerequisite.order_only; });
  SmallNodeSet normal(has_order_only ? prerequisites_.size() : 0);
  if (has_order_only) {
    for (const Prerequisite& prerequisite : prerequisites_) {
      if (!prerequisite.order_only && !prerequisite.hidden) normal.insert(prerequisite.node);
    }
  }
  SmallNodeSet listed(prerequisites_.size());
  WordWriter writer(out);
  for (const Prerequisite& prerequisite : prerequisites_) {
    const bool order_only =
        prerequisite.order_only && (name == '+' || !normal.contains(prerequisite.node));
    if (prerequisite.hidden || order_only != (name == '|')) continue;
    if (name == '?' && !is_newer_(prerequisite)) continue;
    if (name != '+' && !listed.insert(prerequisite.node)) continue;
    const auto member = as_archive_member(prerequisite.node->path.text());
    writer.add(member ? member->member : prerequisite.node->path.text());
  }
}

std::string_view Automatics::stem() const {
  if (!stem_.empty()) return stem_;
  const auto member = as_archive_member(node_.name.text());
  const std::string_view name = member ? member->member : node_.name.text();
  for (const Name suffix : evaluator_.database.suffixes) {
    if (name.size() > suffix.text().size() && name.ends_with(suffix.text())) {
      return name.substr(0, name.size() - suffix.text().size());
    }
  }
  return {};
}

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
  std::ranges::stable_sort(matching, [name](const PatternVariable& a, const PatternVariable& b) {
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
