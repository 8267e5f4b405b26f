#include "mk2ninja/ninja/translated_compiles.h"

#include "mk2ninja/exec/compile_privacy.h"
#include "mk2ninja/exec/sub_make_listing.h"

namespace mk2ninja {

namespace {

/// The recipe may run compiles that its foreseen text does not show.
bool may_hide_compiles(const Foreseen& foreseen) {
  return foreseen.recursive || !foreseen.obstacle.empty();
}

std::span<Node* const> under_default_goals(const Survey& survey) {
  return std::span(survey.order).first(survey.roots.front().end);
}

}  // namespace

void write_compile_database(const Lowering& lowering, const EnvironmentChanges& saved) {
  const Runtime& runtime = lowering.session.runtime;
  const TreeSettings& tree = runtime.tree;
  CompileDatabase database(CompileDatabase::Author::translation);
  CompileLister lister(runtime, database, CompileLister::Guesses::renew);
  bool keeps_others = false;
  const auto list = [&](std::span<Node* const> nodes) {
    for (const Node* node : nodes) {
      const Foreseen& foreseen = lowering.decisions[*node].foreseen;
      const auto exported = [&foreseen] { return *foreseen.environment; };
      lister.add(foreseen.recipe, exported, !foreseen.obstacle.empty());
      keeps_others |= may_hide_compiles(foreseen);
    }
  };
  // The default goals come last, so that they win over another rule for the same source.
  const std::span<Node* const> wanted = under_default_goals(lowering.survey);
  list(std::span(lowering.survey.order).subspan(wanted.size()));
  database.set_aside();
  list(wanted);
  store_private_values(saved, tree.compile_database, tree.state_folder);
  database.merge_into(tree.compile_database, tree.state_folder,
                      keeps_others ? std::optional<std::string_view>("/") : std::nullopt);
}

void list_compiles_of_sub_makes(const Lowering& lowering) {
  std::vector<Node*> targets;
  for (Node* node : under_default_goals(lowering.survey)) {
    if (may_hide_compiles(lowering.decisions[*node].foreseen)) targets.push_back(node);
  }
  if (!targets.empty()) list_sub_makes(lowering.session, targets);
}

}  // namespace mk2ninja
