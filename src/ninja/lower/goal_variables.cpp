#include "mk2ninja/ninja/lower/goal_variables.h"

namespace mk2ninja {

namespace {

class GoalVariableFinder {
 public:
  GoalVariableFinder(const Survey& survey, const SpeculatedRecipes& recipes, const Modes& modes,
                     Speculator& speculator)
      : survey_(survey),
        recipes_(recipes),
        speculator_(speculator),
        scopes_(speculator.scopes()),
        passes_exports_(modes.export_all) {}

  std::vector<Name> run(const Handovers& handovers) {
    const std::vector<Node*>& order = survey_.order;
    for (auto node = order.rbegin(); node != order.rend(); ++node) tell_prerequisites(**node);
    std::vector<Name> files;
    for (Node* node : order) {
      if (!survey_[*node].has_work) continue;
      const Inheritance& inheritance = summarize(*node);
      const bool has_other_variables =
          inheritance.inherits || inheritance.inherits_elsewhere_below || inheritance.reads_goals;
      if (inheritance.varies && has_other_variables && !node->marks.phony &&
          !handovers.has(*node)) {
        files.push_back(node->name);
      }
    }
    return files;
  }

 private:
  struct Inheritance {
    bool is_below_file = false;  ///< Some target above it is not phony.
    bool inherits = false;       ///< Its edge has variables from the target that first needed it.
    bool may_inherit = false;    ///< It gets variables on some path that starts at a file.
    bool varies = false;         ///< Some command at or below it depends on the goal.
    bool reads_goals = false;    ///< Some recipe at or below it uses MAKECMDGOALS.
    /// The edge of some target below it has inherited its variables by another path.
    bool inherits_elsewhere_below = false;
  };

  /// Returns whether the node has any variables of its own that its prerequisites inherit.
  bool note_passed_variables(Node& node) {
    bool passes = false;
    for (const Scope* scope = scopes_.of(node); scope != nullptr && scope->variables != nullptr;
         scope = scope->outer) {
      for (const auto& variable : scope->variables->all()) {
        if (variable->is_private) continue;
        passes = true;
        passed_variables_.insert(variable->name);
        passes_exports_ |= variable->exported != Export::unspecified;
      }
      if (scope->outer_is_inherited) break;
    }
    return passes;
  }

  void tell_prerequisites(Node& node) {
    if (!survey_.has_work_below(node)) return;
    const Inheritance own = inheritance_[node];
    const bool passes = note_passed_variables(node);
    const bool starts_at_file = own.is_below_file || !node.marks.phony;
    for (const Prerequisite& prerequisite : node.prerequisites) {
      inheritance_[*prerequisite.node].is_below_file |= starts_at_file;
      inheritance_[*prerequisite.node].may_inherit |= own.may_inherit || (passes && starts_at_file);
    }
  }

  const Inheritance& summarize(Node& node) {
    Inheritance& inheritance = inheritance_[node];
    inheritance.inherits = speculator_.inherited_by(node) != nullptr;
    inheritance.reads_goals = recipes_[node].reads_goals;
    inheritance.varies =
        inheritance.reads_goals ||
        (node.recipe != nullptr && (inheritance.inherits || inheritance.may_inherit) &&
         uses_passed_variables(node));
    for (const Prerequisite& prerequisite : node.prerequisites) {
      const Node& needed = *prerequisite.node;
      if (!survey_[needed].has_work) continue;
      const Inheritance& below = inheritance_[needed];
      inheritance.varies |= below.varies;
      inheritance.reads_goals |= below.reads_goals;
      inheritance.inherits_elsewhere_below |=
          below.inherits_elsewhere_below || inherits_from_another(needed, node);
    }
    return inheritance;
  }

  bool inherits_from_another(const Node& needed, Node& node) {
    return !needed.is_double_colon_rule() &&
           speculator_.inherited_by(needed) != Scopes::passed_down(scopes_.of(node));
  }

  bool uses_passed_variables(Node& node) {
    if (passes_exports_) return true;
    const std::vector<Name> reads = speculator_.variables_read_by(node);
    return std::any_of(reads.begin(), reads.end(),
                       [this](Name name) { return passed_variables_.contains(name); });
  }

  const Survey& survey_;
  const SpeculatedRecipes& recipes_;
  Speculator& speculator_;
  Scopes& scopes_;
  NodeMap<Inheritance> inheritance_;
  NameSet passed_variables_;
  bool passes_exports_;
};

}  // namespace

std::vector<Name> find_files_with_other_variables_as_goals(const Survey& survey,
                                                           const SpeculatedRecipes& recipes,
                                                           const Handovers& handovers,
                                                           const Modes& modes,
                                                           Speculator& speculator) {
  return GoalVariableFinder(survey, recipes, modes, speculator).run(handovers);
}

}  // namespace mk2ninja
