#include "mk2ninja/ninja/lower/ownership.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/lower/output_directories.h"

namespace mk2ninja {

namespace {

/// A link if the file may hold somebody's work, which the recipe would not bring back.
Output output_for(const std::string& path, const Node& maker, const RecipeEffects& effects) {
  // A recipe that looks at the file may keep it, as in `test -f $@ || cp default $@`.
  if (effects.has(FileUse::read, path) || effects.has(FileUse::test, path)) return Output::link;
  if (effects.has(FileUse::replace, path)) return Output::own_name;
  // Without prerequisites, `touch $@` is how a makefile starts a file for its user to fill in.
  const bool is_stamp = effects.has(FileUse::touch, path) && !effects.has(FileUse::alter, path) &&
                        !maker.links.empty() && stamp_of(path).size == 0;
  return is_stamp ? Output::empty_stamp : Output::link;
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
    const Output output = output_for(path, maker, recipes[maker].effects);
    if (!path.starts_with('/') && output != Output::link &&
        directories.may_be_made_early(parent_directory(path))) {
      outputs[*node] = output;
    }
  }
  return outputs;
}

}  // namespace mk2ninja
