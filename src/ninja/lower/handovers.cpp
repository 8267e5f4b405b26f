#include "handovers.h"

namespace mk2ninja {
namespace {

using Why = FallbackReason::Kind;

/// Why no goal at all can be left to Ninja. For most makefiles there is no such reason.
FallbackReason reason_to_hand_over_all(const MakeOptions& options, const Scopes& scopes) {
  if (const Name variable = scopes.spared_global()) {
    return {.kind = Why::pattern_changes_global, .other = variable};
  }
  // These options concern the whole build, and a manifest cannot pass them to Ninja.
  const std::pair<bool, const char*> rows[] = {
      {options.always_make, "-B"},
      {options.debugs(), "--debug"},
      {options.jobs == 1, "-j1"},  // It also fixes the order, which a pool does not.
      {options.keep_going.is_on(), "-k"},
      {options.check_symlink_times, "-L"},
      {!options.max_load.empty(), "-l"},
      {options.just_print, "-n"},
      {options.print_database, "-p"},
      {options.question, "-q"},
      {!options.shuffle.empty(), "--shuffle"},
      {options.touch, "-t"},
      {options.trace, "--trace"},
  };
  for (const auto& [given, option] : rows) {
    if (given) return {.kind = Why::option_in_force, .detail = option};
  }
  return {};
}

/// One executor is faster than many, and keeps an exact count of jobs.
bool are_mostly_fallbacks(std::span<Node* const> nodes, const Roles& roles) {
  constexpr std::size_t kManyFallbacks = 16;
  std::size_t native = 0;
  std::size_t fallback = 0;
  std::size_t sub_makes = 0;
  for (const Node* node : nodes) {
    const Decision& decision = roles[*node];
    native += decision.role == Role::native ? 1 : 0;
    fallback += decision.role == Role::fallback ? 1 : 0;
    sub_makes += decision.role == Role::fallback && decision.runs_make ? 1 : 0;
  }
  return fallback > native && (sub_makes >= 2 || fallback >= kManyFallbacks);
}

class HandoverChooser {
 public:
  HandoverChooser(const Survey& survey, const SpeculatedRecipes& recipes, const Roles& roles,
                  const BuildFacts& build, Speculator& speculator)
      : survey_(survey),
        recipes_(recipes),
        roles_(roles),
        build_(build),
        reason_for_all_(reason_to_hand_over_all(build.options, speculator.scopes())),
        comparison_(survey, recipes, roles, speculator) {}

  Handovers run(const Hazards& hazards) {
    for (const Hazard& hazard : hazards) own_hazards_[*hazard.node] = &hazard.reason;
    // The walks go one by one, since a goal that is handed over may be a hazard to later ones.
    for (const Walk& walk : survey_.walks) choose_in_walk(walk);
    for (const Barrier& barrier : survey_.barriers) {
      handovers_.is_barrier_left_out.push_back(barrier.asked_by != nullptr &&
                                               below_[*barrier.asked_by].hazard != nullptr);
    }
    return std::move(handovers_);
  }

 private:
  /// What holds for a node or for anything below it.
  struct Below {
    const FallbackReason* hazard = nullptr;
    bool reads_goals = false;
    std::uint32_t depth = 0;
  };

  void choose_in_walk(const Walk& walk) {
    const std::span<Node* const> nodes = survey_.nodes_of(walk);
    for (const Node* node : nodes) summarize(*node);
    const bool is_slower_in_ninja = !build_.tracks_commands && are_mostly_fallbacks(nodes, roles_);
    if (&walk == &survey_.walks.front()) choose_for_default_goals(is_slower_in_ninja);
    for (Node* node : nodes) {
      const bool is_goal = has(walk.goals, node);
      if (!node->is_double_colon_rule() && (is_goal || may_be_handed_over(*node))) {
        choose_for(*node, is_goal && is_slower_in_ninja);
      }
    }
  }

  bool is_part_of_build(const Node& node) const {
    return roles_[node].role != Role::source && !survey_[node].is_made_with_makefiles();
  }

  bool is_file_with_edge(const Node& node) const {
    return !node.marks.phony && roles_[node].role != Role::made_on_the_way;
  }

  /// Any other file keeps its edge, which the targets above it need. Where that edge is wrong for
  /// the file as a goal, the next pass finds it.
  bool may_be_handed_over(const Node& node) const {
    return !is_file_with_edge(node) || survey_.is_one_of_many_rare(node) ||
           roles_[node].role == Role::other_output || below_[node].hazard != nullptr;
  }

  void summarize(const Node& node) {
    if (!is_part_of_build(node)) return;
    Below& all = below_[node];
    all.reads_goals = recipes_[node].reads_goals;
    for (const Prerequisite& prerequisite : node.prerequisites) {
      const Below& part = below_[*prerequisite.node];
      all.depth = std::max(all.depth, part.depth + 1);
      all.reads_goals |= part.reads_goals;
      if (all.hazard == nullptr) all.hazard = part.hazard;
    }
    if (own_hazards_[node] != nullptr) all.hazard = own_hazards_[node];
    // Ninja's own walk is recursive, and would overflow its stack.
    constexpr std::uint32_t kDeepestForNinja = 4000;
    if (all.depth > kDeepestForNinja) {
      all.hazard = &(handovers_.of_goal[node] = {Why::chain_too_long});
    }
    if (reason_for_all_) all.hazard = &reason_for_all_;
  }

  void choose_for_default_goals(bool is_slower_in_ninja) {
    if (is_slower_in_ninja) handovers_.of_default_goals = {Why::mostly_fallbacks};
    for (const Node* goal : survey_.default_goals()) {
      if (const FallbackReason* hazard = below_[*goal].hazard) {
        handovers_.of_default_goals = *hazard;
      }
    }
  }

  void choose_for(Node& node, bool is_slower_in_ninja) {
    const Role role = roles_[node].role;
    if (handovers_.has(node) || !is_part_of_build(node) ||
        (role == Role::made_on_the_way && !node.marks.stated)) {
      return;
    }
    // The files that one edge makes stay with Ninja or leave it together.
    const bool shares_edge = role == Role::other_output && !node.marks.phony;
    FallbackReason& reason = handovers_.of_goal[node];
    reason = shares_edge ? handovers_.of_goal[*survey_[node].made_with] : reason_to_hand_over(node);
    const bool is_file = is_file_with_edge(node);
    if (!reason && !is_file && is_slower_in_ninja) reason = {Why::mostly_fallbacks};
    // Later goals would reach this one by its name, or would meet the same many fallbacks.
    if (reason && (is_file || is_slower_in_ninja)) below_[node].hazard = &reason;
  }

  FallbackReason reason_to_hand_over(Node& node) {
    const Below& below = below_[node];
    if (roles_[node].role == Role::made_on_the_way) return roles_[node].reason;
    if (below.hazard != nullptr) return *below.hazard;
    if (survey_.is_one_of_many_rare(node)) return {Why::one_of_many_rare_targets};
    const std::vector<Node*>& defaults = survey_.default_goals();
    // The default goal's own file must keep its edge.
    if (is_file_with_edge(node) && has(defaults, &node)) return {};
    const bool was_named_alone =
        defaults.size() == 1 && defaults.front() == &node && !build_.options.goals.empty();
    if ((build_.makefiles_read_goals || below.reads_goals) && !was_named_alone) {
      return {Why::reads_goals};
    }
    return defaults.front() == &node ? FallbackReason() : comparison_.difference_for(node);
  }

  const Survey& survey_;
  const SpeculatedRecipes& recipes_;
  const Roles& roles_;
  const BuildFacts& build_;
  const FallbackReason reason_for_all_;
  GoalComparison comparison_;
  NodeMap<const FallbackReason*> own_hazards_;
  NodeMap<Below> below_;
  Handovers handovers_;
};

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
    return std::ranges::any_of(reads,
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

GoalComparison::GoalComparison(const Survey& survey, const SpeculatedRecipes& recipes,
                               const Roles& roles, Speculator& speculator)
    : survey_(survey), recipes_(recipes), speculator_(speculator), scopes_(speculator.scopes()) {
  for (Node* node : survey.order) {
    if (survey[*node].is_made_with_makefiles() || roles[*node].role == Role::source) continue;
    dependence_[*node].depends_on_path = depends_on_path(*node);
  }
}

bool GoalComparison::depends_on_path(Node& node) {
  const Visit& visit = survey_[node];
  if (visit.lost_a_prerequisite) return true;
  if (visit.has_work && (visit.barrier != 0 || Scopes::passed_down(scopes_.of(node)) != nullptr)) {
    return true;
  }
  return std::ranges::any_of(node.prerequisites, [this](const Prerequisite& prerequisite) {
    return prerequisite.waits || dependence_[*prerequisite.node].depends_on_path;
  });
}

FallbackReason GoalComparison::difference_for(Node& goal) {
  goal_ = &goal;
  repeats_default_walk_ = false;
  return compare(goal, nullptr, false);
}

bool GoalComparison::needs_no_comparison(Node& node, const Scope* inherited, bool after_barrier) {
  PathDependence& facts = dependence_[node];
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
  if (!is_from_own_walk && (after_barrier || visit.barrier != 0 || visit.lost_a_prerequisite)) {
    return {FallbackReason::Kind::other_order_as_goal, node.name};
  }
  const Scope* scope = scope_with_same_commands(node, inherited);
  if (scope == nullptr) return {FallbackReason::Kind::other_variables_as_goal, node.name};

  bool work_before = false;
  for (const Prerequisite& prerequisite : node.prerequisites) {
    after_barrier |= prerequisite.waits && work_before;
    work_before |= survey_[*prerequisite.node].has_work;
    if (FallbackReason found =
            compare(*prerequisite.node, Scopes::passed_down(scope), after_barrier)) {
      return found;
    }
  }
  return {};
}

const Scope* GoalComparison::scope_with_same_commands(Node& node, const Scope* inherited) {
  const Scope* usual = scopes_.of(node);
  if (node.is_double_colon_rule()) return inherited == Scopes::passed_down(usual) ? usual : nullptr;
  if (inherited == speculator_.inherited_by(node)) return usual;
  const Scope* scope = scopes_.with_outer(node, inherited);
  const bool has_same_commands = scope == usual || node.recipe == nullptr ||
                                 speculator_.expand_in(scope, node).same_commands(recipes_[node]);
  return has_same_commands ? scope : nullptr;
}

Handovers choose_handovers(const Survey& survey, const SpeculatedRecipes& recipes,
                           const Roles& roles, const Hazards& hazards, const BuildFacts& build,
                           Speculator& speculator) {
  return HandoverChooser(survey, recipes, roles, build, speculator).run(hazards);
}

std::vector<Name> find_files_with_other_variables_as_goals(const Survey& survey,
                                                           const SpeculatedRecipes& recipes,
                                                           const Handovers& handovers,
                                                           const Modes& modes,
                                                           Speculator& speculator) {
  return GoalVariableFinder(survey, recipes, modes, speculator).run(handovers);
}

}  // namespace mk2ninja
