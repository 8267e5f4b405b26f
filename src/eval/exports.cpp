// Which variables a child process gets.
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/eval/shell.h"

namespace mk2ninja {

namespace {

/// The variable that a name means in the current scope, with the nearest word on exporting it.
struct Candidate {
  const Variable* variable = nullptr;
  Export exported = Export::unspecified;
};

Candidate candidate_for(Evaluator& evaluator, Name name) {
  Candidate candidate;
  bool inherited = false;
  const auto consider = [&](const Variable* variable) {
    if (variable == nullptr || (inherited && variable->is_private)) return;
    if (candidate.variable == nullptr) candidate.variable = variable;
    if (candidate.exported == Export::unspecified) candidate.exported = variable->exported;
  };
  for (const Scope* scope = evaluator.context.scope; scope != nullptr; scope = scope->outer) {
    if (scope->variables != nullptr) consider(scope->variables->find(name));
    inherited |= scope->outer_is_inherited;
  }
  GlobalVariables& globals = evaluator.database.variables;
  consider(candidate.variable != nullptr ? globals.find_unread(name) : globals.peek(name));
  return candidate;
}

bool is_exported(const Candidate& candidate, const Modes& modes) {
  if (candidate.variable == nullptr) return false;
  if (candidate.exported != Export::unspecified) return candidate.exported == Export::yes;
  const Variable& variable = *candidate.variable;
  if (variable.origin == Origin::builtin || variable.origin == Origin::automatic ||
      !is_identifier(variable.name.text())) {
    return false;
  }
  return modes.export_all || variable.origin == Origin::command_line ||
         variable.is_from_environment();
}

std::vector<Name> names_to_consider(const Evaluator& evaluator) {
  const GlobalVariables& globals = evaluator.database.variables;
  std::vector<Name> names =
      evaluator.database.modes.export_all ? globals.names() : globals.exportable();
  for (const Scope* scope = evaluator.context.scope; scope != nullptr; scope = scope->outer) {
    if (scope->variables == nullptr) continue;
    for (const auto& variable : scope->variables->all()) names.push_back(variable->name);
  }
  return names;
}

}  // namespace

EnvironmentChanges exported_variables(Evaluator& evaluator) {
  // A value may call $(shell), which needs an environment in turn. Sharing the values found so far
  // keeps that from multiplying.
  std::unordered_map<Name, std::string, NameHash> own_values;
  const ScopedValue values(evaluator.exports_in_progress, evaluator.exports_in_progress != nullptr
                                                              ? evaluator.exports_in_progress
                                                              : &own_values);
  EnvironmentChanges changes;
  for (const Name name : names_to_consider(evaluator)) {
    const Candidate candidate = candidate_for(evaluator, name);
    if (!is_exported(candidate, evaluator.database.modes)) {
      // The user's own SHELL always goes through.
      const bool withheld =
          candidate.exported == Export::no || evaluator.database.variables.is_exportable(name);
      if (withheld && name != evaluator.names.shell) changes[name.str()] = std::nullopt;
    } else if (candidate.variable->is_from_environment() &&
               !evaluator.database.variables.is_shielded(name)) {
      continue;
    } else if (candidate.variable->expanding && candidate.variable->recursive) {
      changes[name.str()] = evaluator.environment.get(name.text());
    } else {
      auto known = evaluator.exports_in_progress->find(name);
      if (known == evaluator.exports_in_progress->end()) {
        std::string value = evaluator.value_of(name);
        known = evaluator.exports_in_progress->emplace(name, std::move(value)).first;
      }
      changes[name.str()] = known->second;
    }
  }
  changes["MAKELEVEL"] = std::to_string(evaluator.level + 1);
  return changes;
}

}  // namespace mk2ninja
