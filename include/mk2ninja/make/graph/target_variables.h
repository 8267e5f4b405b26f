#pragma once

#include <deque>
#include <functional>
#include <span>
#include <string_view>

#include "mk2ninja/make/eval/evaluator.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// The automatic variables of one target.
class Automatics final : public AutomaticVariables {
 public:
  using IsNewer = std::function<bool(const Prerequisite&)>;

  /// A speculation defers `$?`, and meanwhile gives it the value that it has in a first build.
  Automatics(Evaluator& evaluator, const Node& node, IsNewer is_newer = {})
      : evaluator_(evaluator),
        node_(node),
        prerequisites_(node.prerequisites),
        stem_(node.stem.text()),
        is_newer_(std::move(is_newer)) {}
  /// This one is for a second expansion, when the node is not complete yet.
  Automatics(Evaluator& evaluator, const Node& node, std::span<const Prerequisite> prerequisites,
             std::string_view stem)
      : evaluator_(evaluator), node_(node), prerequisites_(prerequisites), stem_(stem) {}

  void append(char name, std::string& out) override;
  /// Whether any of these variables has been asked for.
  bool used_any_of(std::string_view names) const {
    return used_.find_first_of(names) != std::string::npos;
  }

 private:
  void append_first(std::string& out);
  void append_list(char name, std::string& out) const;
  std::string_view stem() const;

  Evaluator& evaluator_;
  const Node& node_;
  std::span<const Prerequisite> prerequisites_;
  std::string_view stem_;
  IsNewer is_newer_;
  std::string used_;
};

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

  /// From now on no recipe runs, so the variables of patterns must not change the global ones.
  void look_ahead() { looks_ahead_ = true; }
  /// A global variable that they would have changed since then, if there is one.
  Name spared_global() const { return spared_global_; }

  /// These two also serve to rebuild the scopes that a snapshot holds.
  VariableSet& add_set() { return sets_.emplace_back(); }
  const Scope* add(const Scope& scope) { return &scopes_.emplace_back(scope); }

 private:
  const VariableSet* pattern_variables_of(Name name);
  void give_modifiers(Variable& variable, const Modifiers& modifiers, bool is_global);

  Evaluator& evaluator_;
  std::deque<Scope> scopes_;
  std::deque<VariableSet> sets_;
  const Scope empty_;
  bool looks_ahead_ = false;
  Name spared_global_;
};

}  // namespace mk2ninja
