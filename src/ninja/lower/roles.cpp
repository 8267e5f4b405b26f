#include "roles.h"

#include "mk2ninja/base/guesses.h"

namespace mk2ninja {
namespace {

using Why = FallbackReason::Kind;

/// Whether an intermediate file stays once it has been used.
bool is_kept(const Node& node) { return node.marks.secondary || node.marks.precious; }

class RoleChooser {
 public:
  RoleChooser(const Survey& survey, const SpeculatedRecipes& recipes, const RegexSet& forced,
              Observer& observer, Resolver& resolver)
      : survey_(survey),
        recipes_(recipes),
        forced_(forced),
        observer_(observer),
        resolver_(resolver) {}

  Roles run(const SecondaryFiles& secondary_files) {
    for (const SecondaryFiles::File& file : secondary_files.files) {
      if (file.skipped) skipped_files_.insert(file.path);
    }
    for (const Node* goal : survey_.default_goals()) goals_.insert(*goal);
    for (const Node* node : survey_.order) choose_alone(*node);
    for (Node* node : survey_.order) {
      if (const Node* first = survey_[*node].made_with) join_edge_of_sibling(*node, *first);
    }
    for (const Node* node : survey_.order) check_pattern_siblings(*node);
    for (const Node* node : survey_.order) take_in_prerequisites(*node);
    return std::move(roles_);
  }

 private:
  Decision& decision_of(const Node& node) { return roles_.decisions[node]; }

  void assign(const Node& node, Role role, FallbackReason reason = {}) {
    decision_of(node).role = role;
    decision_of(node).reason = std::move(reason);
  }

  void add_hazard(const Node& node, FallbackReason reason) {
    roles_.hazards.push_back({&node, std::move(reason)});
  }

  /// The role that the node would have if no other node shared its edge.
  void choose_alone(const Node& node) {
    const Visit& visit = survey_[node];
    if (visit.is_made_with_makefiles()) {
      return assign(node, node.marks.target ? Role::alias : Role::source);
    }
    if (visit.is_unresolvable()) {
      assign(node, Role::searched_later, {Why::second_expansion_has_effect, node.name});
      return add_hazard(node, decision_of(node).reason);
    }
    decision_of(node).runs_make = recipes_[node].runs_make;
    if (node.recipe != nullptr) note_search_hazards(node);
    if (const Why why = why_made_on_the_way(node); why != Why::none) {
      made_on_the_way_.insert(node);
      assign(node, Role::made_on_the_way, {why, node.name});
    } else if (visit.may_get_rule_later()) {
      assign(node, Role::searched_later, {Why::may_get_rule_later});
    } else if (visit.is_side_effect) {
      assign(node, Role::fallback, {Why::written_by_other_recipe});
    } else if (node.recipe == nullptr) {
      assign(node, is_source(node) ? Role::source : Role::alias);
    } else if (FallbackReason reason = reason_to_fall_back(node)) {
      assign(node, Role::fallback, std::move(reason));
    } else {
      assign(node, needs_command(node) ? Role::native : Role::alias);
    }
  }

  void note_search_hazards(const Node& node) {
    // What `$<` and `$^` say of a missing file depends on where directory search will find it.
    const auto has_unknown_path = [this](const Prerequisite& prerequisite) {
      return survey_[*prerequisite.node].may_get_rule_later() && !prerequisite.depfile &&
             resolver_.searches_elsewhere_for(*prerequisite.node);
    };
    const auto missing = std::ranges::find_if(node.prerequisites, has_unknown_path);
    if (missing != node.prerequisites.end()) {
      add_hazard(node, {Why::unknown_search_result, missing->node->name});
    } else if (node.is_library_search()) {
      add_hazard(node, {Why::library_search, node.name});
    }
  }

  /// Whether such a file is made, and where, depends on the target that needs it.
  Why why_made_on_the_way(const Node& node) {
    if (node.is_double_colon_rule()) return node.marks.phony ? Why::none : Why::double_colon_rules;
    if (goals_.contains(node)) return Why::none;
    if (as_archive_member(node.name.text())) return Why::needs_archive_member;
    if (node.path != node.name && node.recipe != nullptr) return Why::needs_file_found_elsewhere;
    if (!node.is_made_on_demand()) return Why::none;
    if (is_kept(node) && survey_[node].has_work) {
      return skipped_files_.contains(node.path) ? Why::needs_missing_secondary_file : Why::none;
    }
    return observer_.exists(node.path.text()) ? Why::none : Why::needs_intermediate_file;
  }

  /// A node without a recipe is a source, unless it has prerequisites, or may be missing as FORCE
  /// is.
  bool is_source(const Node& node) {
    const bool is_missing_target =
        node.marks.target && !observer_.directories().exists(node.path.text());
    return !node.marks.stated && node.prerequisites.empty() && !is_missing_target;
  }

  bool needs_command(const Node& node) const {
    // After an empty recipe make looks at the file again, which only a command makes Ninja do.
    return !recipes_[node].does_nothing() || !node.siblings.empty() ||
           (!node.marks.phony && survey_.has_work_below(node));
  }

  FallbackReason reason_to_fall_back(const Node& node) const {
    const SpeculatedRecipe& speculated = recipes_[node];
    if (speculated.runs_make) return {Why::runs_make};
    if (node.is_double_colon_rule()) return {Why::double_colon_rules};
    if (!speculated.is_certain()) return speculated.doubt;
    if (speculated.reads_flags) return {.kind = Why::recipe_has_effect, .detail = "MAKEFLAGS"};
    if (forced_.matches(node.name.text())) return {Why::fallback_option};
    if (node.marks.low_resolution) return {Why::low_resolution_time};
    if (as_archive_member(node.name.text())) return {Why::is_archive_member};
    if (node.path != node.name) return {Why::is_found_elsewhere};
    for (const auto& [name, value] : *speculated.environment) {
      if (value && !is_identifier(name)) return {.kind = Why::unexportable_name, .detail = name};
    }
    return {};
  }

  /// The recipe of `first` makes `node` too.
  void join_edge_of_sibling(Node& node, const Node& first) {
    const bool is_on_the_way = decision_of(node).role == Role::made_on_the_way;
    Decision& edge = decision_of(first);
    if (is_on_the_way && edge.role == Role::made_on_the_way && !node.is_double_colon_rule()) return;
    const bool has_other_recipe = node.recipe != nullptr && node.recipe != first.recipe;
    if (has_other_recipe || is_on_the_way || !edge.has_command() ||
        node.marks.phony != first.marks.phony || survey_[node].is_made_with_makefiles()) {
      return add_hazard(node, {Why::unlike_siblings, node.name, first.name});
    }
    // Make does not mind that a pattern rule's other target is missing, until it needs that one.
    if (!first.is_grouped() && survey_[node].walk != survey_[first].walk &&
        node.recipe != nullptr) {
      return assign(node, Role::fallback, {Why::not_always_needed_with, node.name, first.name});
    }
    decision_of(node).role = Role::other_output;
    edge.other_outputs.push_back(&node);
    if (edge.role == Role::native && !first.is_grouped() && recipes_[first].names_target) {
      assign(first, Role::fallback, {Why::first_target_out_of_date});
    }
  }

  void check_pattern_siblings(const Node& node) {
    const std::vector<Node*>& others = decision_of(node).other_outputs;
    if (others.empty() || node.is_grouped() || node.marks.phony) return;
    PatternSiblings siblings{{node.path}};
    for (const Node* other : others) siblings.targets.push_back(other->path);
    for (const Prerequisite& prerequisite : node.prerequisites) {
      if (!prerequisite.order_only) siblings.inputs.push_back(prerequisite.node->path);
    }
    if (siblings.are_in_step()) {
      roles_.pattern_siblings.push_back(std::move(siblings));
    } else {
      add_hazard(node, {Why::siblings_out_of_step, node.name});
    }
  }

  /// An edge that makes a prerequisite on the way is a fallback edge.
  void take_in_prerequisites(const Node& node) {
    Decision& decision = decision_of(node);
    if (decision.role == Role::made_on_the_way || decision.role == Role::other_output ||
        decision.role == Role::searched_later || survey_[node].is_made_with_makefiles()) {
      return;
    }
    take_in_below(node, node);
    if (decision.made_on_the_way.empty()) return;
    if (decision.role != Role::fallback) {
      assign(node, Role::fallback, decision_of(*decision.made_on_the_way.front()).reason);
    }
    if (node.has_double_colon_rules() && has_work_between_rules(node)) {
      add_hazard(node, {Why::work_between_double_colon_rules, node.name});
    }
  }

  void take_in_below(const Node& edge, const Node& node) {
    Decision& decision = decision_of(edge);
    for (const Prerequisite& prerequisite : node.prerequisites) {
      if (!made_on_the_way_.contains(*prerequisite.node)) continue;
      Decision& below = decision_of(*prerequisite.node);
      if (below.on_the_way_to == &edge) continue;
      const Node* sibling = survey_[*prerequisite.node].made_with;
      const bool is_shared = below.on_the_way_to != nullptr ||
                             (sibling != nullptr && decision_of(*sibling).on_the_way_to != &edge);
      // Make keeps an intermediate file to the end of the build, and the edge could not.
      const bool is_removed =
          below.reason.kind == Why::needs_intermediate_file && !is_kept(*prerequisite.node);
      if ((is_shared || is_removed) && prerequisite.node->recipe != nullptr) {
        add_hazard(edge, below.reason);
        roles_.hazards.back().reason.is_needed_by_several = is_shared;
      }
      below.on_the_way_to = &edge;
      decision.made_on_the_way.push_back(prerequisite.node);
      decision.runs_make |= below.runs_make;
      take_in_below(edge, *prerequisite.node);
    }
  }

  bool has_work_between_rules(const Node& node) const {
    bool after_recipe = false;
    for (const Prerequisite& rule : node.prerequisites) {
      if (after_recipe && survey_.has_work_below(*rule.node)) return true;
      after_recipe |= rule.node->recipe != nullptr;
    }
    return false;
  }

  const Survey& survey_;
  const SpeculatedRecipes& recipes_;
  const RegexSet& forced_;
  Observer& observer_;
  Resolver& resolver_;
  Roles roles_;
  NameSet skipped_files_;
  NodeSet goals_;
  // The decisions say this too, but are too large to look at for every prerequisite.
  NodeSet made_on_the_way_;
};

}  // namespace

SecondaryFiles find_skipped_files(const Survey& survey) {
  SecondaryFiles result;
  NodeMap<std::optional<std::uint32_t>> positions;
  for (const Node* node : survey.order) {
    if (node->marks.phony || survey[*node].is_made_with_makefiles()) continue;
    const auto position = static_cast<std::uint32_t>(result.files.size());
    const bool is_secondary = node->is_made_on_demand() && survey[*node].has_work;
    bool matters = is_secondary;
    for (const Prerequisite& prerequisite : node->prerequisites) {
      const std::optional<std::uint32_t> below = positions[*prerequisite.node];
      if (below) result.files[*below].dependents.push_back(position);
      matters |= below.has_value();
    }
    if (is_secondary) positions[*node] = position;
    if (matters) result.files.push_back({node->path, is_secondary});
  }
  result.update();
  return result;
}

Roles choose_roles(const Survey& survey, const SpeculatedRecipes& recipes,
                   const SecondaryFiles& secondary_files, const RegexSet& forced,
                   Observer& observer, Resolver& resolver) {
  return RoleChooser(survey, recipes, forced, observer, resolver).run(secondary_files);
}

NameList list_made_files(const Survey& survey, const SpeculatedRecipes& recipes) {
  NameList made;
  for (const Node* node : survey.order) {
    if (node->recipe == nullptr) continue;
    const Strings files = recipes[*node].effects.made_files();
    for (const std::string& path : files) made.add(path);
    if (!node->marks.phony && !has(files, node->name.text())) {
      made.add(normalize_path(node->name.text()));
    }
  }
  return made;
}

bool may_generate_for_compiles(const Survey& survey, const SpeculatedRecipes& recipes,
                               const Roles& roles) {
  const auto is_object = [](const Prerequisite& prerequisite) {
    return guess::is_object_file(prerequisite.node->name.text());
  };
  const auto may_generate = [&](const Node* node) {
    const SpeculatedRecipe& speculated = recipes[*node];
    return roles[*node].has_command() && speculated.compiles.empty() &&
           (speculated.effects.runs_unknown_program || !speculated.effects.files.empty()) &&
           std::ranges::none_of(node->prerequisites, is_object);
  };
  const std::span<Node* const> nodes = survey.under_default_goals();
  return std::ranges::any_of(nodes, may_generate);
}

}  // namespace mk2ninja
