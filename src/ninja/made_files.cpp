#include "mk2ninja/ninja/made_files.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

Strings files_made_by(const RecipeEffects& effects) {
  Strings files;
  for (const auto& [use, path] : effects.files) {
    if (use != FileUse::test && use != FileUse::read && use != FileUse::alter) {
      files.push_back(path);
    }
  }
  return files;
}

NameList list_made_files(const Survey& survey, const NodeMap<Decision>& decisions) {
  NameList made;
  for (const Node* node : survey.order) {
    if (node->recipe == nullptr) continue;
    const Strings files = files_made_by(decisions[*node].effects);
    for (const std::string& path : files) made.add(path);
    if (!node->marks.phony && !has(files, node->name.text())) {
      made.add(normalize_path(node->name.text()));
    }
  }
  return made;
}

bool may_generate_for_compiles(const Survey& survey, const NodeMap<Decision>& decisions) {
  const auto is_object = [](const Link& link) { return is_object_file(link.node->name.text()); };
  const auto may_generate = [&](const Node* node) {
    const Decision& decision = decisions[*node];
    return decision.has_command() && decision.compiles.empty() &&
           (decision.effects.runs_unknown_program || !decision.effects.files.empty()) &&
           std::none_of(node->links.begin(), node->links.end(), is_object);
  };
  const auto defaults = std::span(survey.order).first(survey.roots.front().end);
  return std::any_of(defaults.begin(), defaults.end(), may_generate);
}

RaceHint::IsMade made_files_in(const Layout& layout) {
  return [path = layout.snapshot(),
          made = std::optional<NameList>()](const std::string& file) mutable {
    try {
      if (!made) {
        made = stored_made_files(RecordReader(MappedFile(path).bytes(), program_identity()));
      }
    } catch (const Damaged&) {
      made.emplace();
    }
    return made->has(file);
  };
}

}  // namespace mk2ninja
