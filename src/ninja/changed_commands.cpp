#include "mk2ninja/ninja/changed_commands.h"

#include <unordered_map>
#include <utility>

namespace mk2ninja {

ChangedCommands find_changed_commands(const Survey& survey, const SpeculatedRecipes& recipes,
                                      const Roles& roles, const Handovers& handovers,
                                      const GlobalVariables& variables,
                                      const CommandHistory& before, Time now) {
  std::unordered_map<Hash, const CommandHistory::Entry*> known;
  for (const CommandHistory::Entry& entry : before.entries) known[entry.target] = &entry;

  ChangedCommands result;
  const EnvironmentChanges* last_environment = nullptr;  // Most recipes share one.
  Hash environment_hash = 0;
  for (const Node* node : survey.order) {
    const Role role = roles[*node].role;
    const SpeculatedRecipe& speculated = recipes[*node];
    const bool is_run = role == Role::native || role == Role::fallback || handovers.has(*node);
    if (!is_run || !speculated.environment || node->marks.phony || node->prerequisites.empty())
      continue;
    if (std::exchange(last_environment, speculated.environment.get()) !=
        speculated.environment.get()) {
      environment_hash = hash_environment(*speculated.environment, variables);
    }
    CommandHistory::Entry entry{hash_bytes(node->name.text()),
                                hash_commands(speculated.recipe, environment_hash)};
    if (const auto last = known.find(entry.target); last != known.end()) {
      entry.changed = last->second->command == entry.command ? last->second->changed : now;
    }
    result.history.entries.push_back(entry);
    result.last_change[*node] = entry.changed;
  }
  return result;
}

}  // namespace mk2ninja
