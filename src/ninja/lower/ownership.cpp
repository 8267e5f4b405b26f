#include "ownership.h"

namespace mk2ninja {
namespace {

bool is_top(std::string_view directory) {
  return directory == "/" || is_one_of(file_part(directory), {".", ".."});
}

bool makes_directory(FileUse use) {
  return use == FileUse::ensure_directory || use == FileUse::make_directory;
}

bool only_makes_directory(const SpeculatedRecipe& speculated, const std::string& path) {
  const auto is_harmless = [&path](const RecipeEffects::File& file) {
    return file.use == FileUse::test || file.use == FileUse::compare ||
           (makes_directory(file.use) && file.path == path);
  };
  const RecipeEffects& effects = speculated.effects;
  return speculated.is_certain() && !effects.runs_unknown_program &&
         std::ranges::all_of(effects.files, is_harmless);
}

/// Tells where it changes nothing if Ninja makes a directory before any recipe does.
///
///     obj: ; mkdir obj            It may make obj, since the recipe does no more.
///     ext: ; cp -r upstream ext   It must not make ext, or the recipe would never run.
class OutputDirectories {
 public:
  OutputDirectories(const Survey& survey, const SpeculatedRecipes& recipes, const Roles& roles,
                    const Observations& observations)
      : observations_(observations) {
    std::string_view last;
    for (const Node* node : survey.order) {
      const std::string_view directory = parent_directory(node->path.text());
      if (node->recipe != nullptr) {
        note_recipe(*node, recipes[*node]);
      } else if (roles[*node].role == Role::source && std::exchange(last, directory) != directory) {
        mark_with_parents(normalize_path(directory), &DirectoryUse::holds_source);
      }
    }
  }

  /// The answer covers all directories that lead to it. The name must be free of `.` and `..`.
  bool may_be_made_early(std::string_view directory) {
    if (is_top(directory)) return true;
    const Name name(directory);
    const DirectoryUse facts = uses_.get(name);
    if (facts.holds_source || facts.answer) return facts.answer.value_or(true);
    // Where nothing makes a missing directory, make fails, and so must we.
    const bool comes_empty =
        facts.is_made_plainly || (!facts.may_be_made_by_script && is_directory(name.str()));
    const bool answer = comes_empty && !facts.matters && !is_observed(directory) &&
                        may_be_made_early(parent_directory(directory));
    uses_[name].answer = answer;
    return answer;
  }

 private:
  struct DirectoryUse {
    bool holds_source = false;     ///< It has a source in it, and so is always there.
    bool is_made_plainly = false;  ///< Some recipe makes it, and does not mind if it is there.
    bool matters = false;          ///< Some recipe may act otherwise if it is there.
    bool may_be_made_by_script = false;
    std::optional<bool> answer;
  };

  void mark_with_parents(std::string_view directory, bool DirectoryUse::*fact) {
    while (!is_top(directory) && !std::exchange(uses_[Name(directory)].*fact, true)) {
      directory = parent_directory(directory);
    }
  }

  void note_recipe(const Node& node, const SpeculatedRecipe& speculated) {
    const bool is_compile = speculated.is_plain_compile(node);
    if (is_compile && speculated.effects.files.size() == 1) return;
    const std::string path = normalize_path(node.name.text());
    const bool is_plain_mkdir = !node.marks.phony && only_makes_directory(speculated, path);
    if (!is_plain_mkdir && !node.marks.phony) uses_[Name(path)].matters = true;
    if (speculated.effects.runs_unknown_program && !is_compile) {
      mark_with_parents(parent_directory(path), &DirectoryUse::may_be_made_by_script);
    }
    for (const auto& [use, file] : speculated.effects.files) {
      const bool is_tolerant = use == FileUse::ensure_directory || is_plain_mkdir || is_compile;
      if (makes_directory(use) && is_tolerant) {
        mark_with_parents(file, &DirectoryUse::is_made_plainly);
      }
      if (!is_tolerant && use != FileUse::alter) uses_[Name(file)].matters = true;
    }
  }

  bool is_observed(std::string_view directory) const {
    const Name parent(parent_directory(directory));
    const std::string name(file_part(directory));
    for (const Stage& stage : observations_) {
      for (const DirectoryFact& fact : stage.directories) {
        if (fact.path == parent && fact.asks_for(name)) return true;
      }
    }
    return false;
  }

  const Observations& observations_;
  NameMap<DirectoryUse> uses_;
};

/// A link if the file may hold somebody's work, which the recipe would not bring back.
Output output_for(const std::string& path, const Node& maker, const RecipeEffects& effects) {
  // A recipe that looks at the file may keep it, as in `test -f $@ || cp default $@`.
  if (effects.has(FileUse::read, path) || effects.has(FileUse::test, path)) return Output::link;
  if (effects.has(FileUse::replace, path)) return Output::own_name;
  // Without prerequisites, `touch $@` is how a makefile starts a file for its user to fill in.
  const bool is_stamp = effects.has(FileUse::touch, path) && !effects.has(FileUse::alter, path) &&
                        !maker.prerequisites.empty() && stamp_of(path).size == 0;
  return is_stamp ? Output::empty_stamp : Output::link;
}

}  // namespace

NodeMap<Output> choose_outputs(const Survey& survey, const SpeculatedRecipes& recipes,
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
