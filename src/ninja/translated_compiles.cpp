#include "mk2ninja/ninja/translated_compiles.h"

#include "mk2ninja/compdb/compile_privacy.h"
#include "mk2ninja/compdb/sub_make_listing.h"

namespace mk2ninja {

namespace {

/// The recipe may run compiles that its foreseen text does not show.
bool may_hide_compiles(const Analysis& analysis, const Node& node) {
  return analysis.roles[node].runs_make || !analysis.recipes[node].is_certain();
}

}  // namespace

void write_compile_database(const Runtime& runtime, const Analysis& analysis,
                            const EnvironmentChanges& saved) {
  const TreeSettings& tree = runtime.tree;
  CompileDatabase database(CompileDatabase::Author::translation);
  CompileLister lister(runtime, database, CompileLister::Guesses::renew);
  bool keeps_others = false;
  const auto list = [&](std::span<Node* const> nodes) {
    for (const Node* node : nodes) {
      const ForeseenRecipe& foreseen = analysis.recipes[*node];
      const auto exported = [&foreseen] { return *foreseen.environment; };
      lister.add(foreseen.recipe, exported, !foreseen.is_certain());
      keeps_others |= may_hide_compiles(analysis, *node);
    }
  };
  // The default goals come last, so that they win over another rule for the same source.
  const std::span<Node* const> wanted = analysis.survey.under_default_goals();
  list(std::span(analysis.survey.order).subspan(wanted.size()));
  database.set_aside();
  list(wanted);
  store_private_values(saved, tree.compile_database, tree.state_folder);
  database.merge_into(tree.compile_database, tree.state_folder,
                      keeps_others ? std::optional<std::string_view>("/") : std::nullopt);
}

void list_compiles_of_sub_makes(Session& session, const Analysis& analysis) {
  std::vector<Node*> targets;
  for (Node* node : analysis.survey.under_default_goals()) {
    if (may_hide_compiles(analysis, *node)) targets.push_back(node);
  }
  if (!targets.empty()) list_sub_makes(session, targets);
}

}  // namespace mk2ninja
