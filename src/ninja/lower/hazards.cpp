#include "hazards.h"

#include "mk2ninja/base/guesses.h"

namespace mk2ninja {
namespace {

/// What holds for a node or for anything below it.
struct Below {
  bool has_files = false;
  const Node* changes_files = nullptr;
  const Node* removes_state = nullptr;
};

class HazardFinder {
 public:
  HazardFinder(const Survey& survey, const SpeculatedRecipes& recipes, const Roles& roles,
               const LearnedWaits& waits, const Modes& modes)
      : survey_(survey), recipes_(recipes), roles_(roles), waits_(waits), modes_(modes) {}

  Hazards run() {
    Hazards hazards;
    for (const Node* node : survey_.order) {
      if (survey_[*node].is_made_with_makefiles()) continue;
      below_[*node].has_files = !node->marks.phony;
      if (node->recipe == nullptr && node->prerequisites.empty()) continue;
      summarize(*node);
      if (const Node* cause = remover_beside_other_work(*node)) {
        hazards.push_back({node, {FallbackReason::Kind::may_remove_state_folder, cause->name}});
      } else if (const Node* step = changer_before_files(*node)) {
        hazards.push_back({node, {FallbackReason::Kind::may_change_files, step->name}});
      } else if (const Node* awaited = changer_awaited_by(*node)) {
        hazards.push_back({node, {FallbackReason::Kind::may_change_files, awaited->name}});
      }
    }
    return hazards;
  }

 private:
  void summarize(const Node& node) {
    Below& all = below_[node];
    for (const Prerequisite& prerequisite : node.prerequisites) {
      const Below& part = below_[*prerequisite.node];
      all.has_files |= part.has_files;
      if (all.changes_files == nullptr) all.changes_files = part.changes_files;
      if (all.removes_state == nullptr) all.removes_state = part.removes_state;
    }
    if (all.changes_files == nullptr && may_change_other_files(node)) all.changes_files = &node;
    if (all.removes_state == nullptr && may_remove_state(node)) all.removes_state = &node;
  }

  bool may_change_other_files(const Node& node) {
    const SpeculatedRecipe& speculated = recipes_[node];
    const RecipeEffects& effects = speculated.effects;
    if (roles_[node].runs_make) return true;
    if (node.marks.phony) return effects.may_change_files();
    const auto is_anothers = [&](const RecipeEffects::File& file) {
      return changes_file(file.use) && may_be_other_node(file.path, node);
    };
    return effects.runs_unknown_program || !speculated.is_certain() ||
           std::ranges::any_of(effects.files, is_anothers);
  }

  /// Only the last part of a path counts, since a recipe may spell the rest in another way than the
  /// rules do. A directory stands for all below it, and a link for whatever it leads to.
  bool may_be_other_node(const std::string& path, const Node& own) {
    if (file_names_.empty()) gather_names();
    if (directory_names_.contains(file_part(path))) return true;
    if (path == own.name.text()) return false;
    if (has_wildcard(path) || file_names_.contains(file_part(path))) return true;
    const FileState state = state_of(path.c_str());
    return state.is_directory() || state.is_link();
  }

  void gather_names() {
    std::string_view last;
    for (const Node* node : survey_.order) {
      file_names_.insert(file_part(node->path.text()));
      std::string_view above = directory_part(node->path.text());
      if (std::exchange(last, above) == above) continue;
      for (; !above.empty(); above = directory_part(above)) {
        above.remove_suffix(1);
        directory_names_.insert(file_part(above));
      }
    }
  }

  /// A script may remove anything. We suspect it of that in a phony target which the default goals
  /// do not need, and wherever the target's name says so.
  bool may_remove_state(const Node& node) const {
    const RecipeEffects& effects = recipes_[node].effects;
    if (!effects.runs_unknown_program) return effects.sweeps_tree;
    return effects.sweeps_tree || (node.marks.phony && !survey_.is_under_default_goals(node)) ||
           guess::may_sweep_tree(node.name.text());
  }

  /// A recipe below the node that may remove the state folder while other edges still need it.
  const Node* remover_beside_other_work(const Node& node) const {
    const Node* remover = below_[node].removes_state;
    const auto has_other_work = [&](const Prerequisite& prerequisite) {
      return survey_[*prerequisite.node].has_work &&
             below_[*prerequisite.node].removes_state != remover;
    };
    const bool is_hazard =
        remover != nullptr && remover != &node &&
        (roles_[node].has_command() || std::ranges::any_of(node.prerequisites, has_other_work));
    return is_hazard ? remover : nullptr;
  }

  /// A recipe below the node that may change files which make looks at only after it.
  const Node* changer_before_files(const Node& node) const {
    // The double-colon rules of a file are one edge, which looks at the files for itself.
    if (below_[node].changes_files == nullptr || node.is_file_with_double_colon_rules()) {
      return nullptr;
    }
    const Node* changer = nullptr;
    bool is_behind_it = false;
    for (const Prerequisite& prerequisite : node.prerequisites) {
      const Below& part = below_[*prerequisite.node];
      is_behind_it |= changer != nullptr && (prerequisite.waits || modes_.not_parallel);
      if (is_behind_it && part.has_files) return changer;
      if (changer == nullptr) changer = part.changes_files;
    }
    return nullptr;
  }

  /// A recipe that the learned order puts before the node, and that may take files away. If all
  /// that the two share is a file which the first one writes, the edges deal with that.
  const Node* changer_awaited_by(const Node& node) const {
    for (const LearnedWaits::Wait& wait : waits_.of_edge[node]) {
      const Node* changer = below_[*wait.first].changes_files;
      if (changer != nullptr && !wait.is_for_written_file) return changer;
    }
    return nullptr;
  }

  const Survey& survey_;
  const SpeculatedRecipes& recipes_;
  const Roles& roles_;
  const LearnedWaits& waits_;
  const Modes& modes_;
  NodeMap<Below> below_;
  std::unordered_set<std::string_view> file_names_;
  std::unordered_set<std::string_view> directory_names_;
};

NameSet variables_that_recipes_read(const Survey& survey, Speculator& speculator) {
  NameSet read;
  for (Node* node : survey.order) {
    if (node->recipe == nullptr || survey[*node].is_made_with_makefiles()) continue;
    for (const Name name : speculator.variables_read_by(*node)) read.insert(name);
  }
  return read;
}

}  // namespace

Hazards find_file_hazards(const Survey& survey, const SpeculatedRecipes& recipes,
                          const Roles& roles, const LearnedWaits& waits, const Modes& modes) {
  return HazardFinder(survey, recipes, roles, waits, modes).run();
}

Hazards find_shared_evals(const Survey& survey, const SpeculatedRecipes& recipes,
                          Speculator& speculator) {
  using Why = FallbackReason::Kind;
  Hazards hazards;
  std::vector<const Node*> assigning;
  for (const Node* node : survey.order) {
    if (recipes[*node].evals_more) hazards.push_back({node, {Why::recipe_uses_eval, node->name}});
    if (!recipes[*node].assigned.empty()) assigning.push_back(node);
  }
  if (assigning.empty()) return hazards;  // That spares expanding every recipe again.

  const NameSet read = variables_that_recipes_read(survey, speculator);
  for (const Node* node : assigning) {
    for (const Name name : recipes[*node].assigned) {
      if (read.contains(name)) {
        hazards.push_back({node, {Why::recipe_sets_variable, node->name, name}});
      }
    }
  }
  return hazards;
}

}  // namespace mk2ninja
