// Which variables a child process gets.
#include "exports.h"

#include "exported_shells.h"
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

EnvironmentChanges collect_exports(Evaluator& evaluator,
                                   const std::function<std::string(const Variable&)>& value_of) {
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
    } else if (!changes.contains(name.text())) {
      changes[name.str()] = value_of ? value_of(*candidate.variable) : evaluator.value_of(name);
    }
  }
  changes["MAKELEVEL"] = std::to_string(evaluator.level + 1);
  return changes;
}

EnvironmentChanges exported_variables(Evaluator& evaluator) {
  return ExportedShells(evaluator).build_environment();
}

}  // namespace mk2ninja
