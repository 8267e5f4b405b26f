#include "mk2ninja/ninja/lower/goal_comparison.h"

#include <utility>

namespace mk2ninja {

GoalComparison::GoalComparison(const Survey& survey, const ForeseenRecipes& recipes,
                               const Roles& roles, Foresight& foresight)
    : survey_(survey), recipes_(recipes), foresight_(foresight), scopes_(foresight.scopes()) {
  for (Node* node : survey.order) {
    if (survey[*node].is_made_with_makefiles() || roles[*node].role == Role::source) continue;
    facts_[*node].depends_on_path = depends_on_path(*node);
  }
}

bool GoalComparison::depends_on_path(Node& node) {
  const Visit& visit = survey_[node];
  if (visit.lost_a_link) return true;
  if (visit.has_work && (visit.barrier != 0 || Scopes::passed_down(scopes_.of(node)) != nullptr)) {
    return true;
  }
  return std::any_of(node.links.begin(), node.links.end(), [this](const Link& link) {
    return link.waits || facts_[*link.node].depends_on_path;
  });
}

FallbackReason GoalComparison::difference_for(Node& goal) {
  goal_ = &goal;
  repeats_default_walk_ = false;
  return compare(goal, nullptr, false);
}

bool GoalComparison::needs_no_comparison(Node& node, const Scope* inherited, bool after_barrier) {
  Facts& facts = facts_[node];
  if (!survey_[node].has_work || std::exchange(facts.compared_for, goal_) == goal_) return true;
  const bool gets_nothing = inherited == nullptr && !after_barrier;
  if (gets_nothing && !facts.depends_on_path) return true;
  // A goal that needs the default goal, and passes nothing to it, repeats its walk exactly.
  repeats_default_walk_ |= gets_nothing && survey_.default_goals() == std::vector{&node};
  return repeats_default_walk_ && survey_.is_under_default_goals(node);
}

FallbackReason GoalComparison::compare(Node& node, const Scope* inherited, bool after_barrier) {
  if (needs_no_comparison(node, inherited, after_barrier)) return {};
  const Visit& visit = survey_[node];
  const bool is_from_own_walk = survey_.walks[visit.walk].goals.front() == goal_;
  if (!is_from_own_walk && (after_barrier || visit.barrier != 0 || visit.lost_a_link)) {
    return {FallbackReason::Kind::other_order_as_goal, node.name};
  }
  const Scope* scope = scope_with_same_commands(node, inherited);
  if (scope == nullptr) return {FallbackReason::Kind::other_variables_as_goal, node.name};

  bool work_before = false;
  for (const Link& link : node.links) {
    after_barrier |= link.waits && work_before;
    work_before |= survey_[*link.node].has_work;
    if (FallbackReason found = compare(*link.node, Scopes::passed_down(scope), after_barrier)) {
      return found;
    }
  }
  return {};
}

const Scope* GoalComparison::scope_with_same_commands(Node& node, const Scope* inherited) {
  const Scope* usual = scopes_.of(node);
  if (node.is_double_colon_rule()) return inherited == Scopes::passed_down(usual) ? usual : nullptr;
  if (inherited == foresight_.inherited_by(node)) return usual;
  const Scope* scope = scopes_.with_outer(node, inherited);
  const bool has_same_commands = scope == usual || node.recipe == nullptr ||
                                 foresight_.expand_in(scope, node).same_commands(recipes_[node]);
  return has_same_commands ? scope : nullptr;
}

}  // namespace mk2ninja
