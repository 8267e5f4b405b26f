#include "mk2ninja/ninja/lowering/ownership.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/lowering/output_directories.h"

namespace mk2ninja {

namespace {

/// False if the file may hold somebody's work, which the recipe would not bring back.
bool is_made_by(const std::string& path, const ForeseenRecipe& maker) {
  const RecipeEffects& effects = maker.effects;
  if (effects.has(FileUse::replace, path) && !effects.has(FileUse::read, path)) return true;
  const Stamp stamp = stamp_of(path);
  if (effects.has(FileUse::touch, path) && !effects.runs_unknown_program) return stamp.size == 0;
  if (stamp.exists()) return false;
  if (effects.has(FileUse::touch, path) || effects.has(FileUse::alter, path)) return true;
  // A bare word that the recipe never mentions is most likely a phony target in all but name.
  const bool is_opaque = effects.runs_unknown_program || !maker.is_certain();
  return is_opaque && (effects.has(FileUse::read, path) || !suffix_of(path).empty());
}

}  // namespace

NodeMap<Output> choose_outputs(const Survey& survey, const ForeseenRecipes& recipes,
                               const Roles& roles, const Observations& observations) {
  OutputDirectories directories(survey, recipes, roles, observations);
  NodeMap<Output> outputs;
  for (const Node* node : survey.order) {
    const Decision& decision = roles[*node];
    if (!decision.is_output() || decision.role == Role::searched_later || !node->may_be_deleted()) {
      continue;
    }
    const std::string path = normalize_path(node->name.text());
    const Node& maker = decision.role == Role::other_output ? *survey[*node].made_with : *node;
    // In a copy of the tree, an absolute name is still the original's until the check has run.
    if (!path.starts_with('/') && is_made_by(path, recipes[maker]) &&
        directories.may_be_made_early(parent_directory(path))) {
      outputs[*node] = Output::own_name;
    }
  }
  return outputs;
}

}  // namespace mk2ninja
