// Which variables a child process gets.
#include "exports.h"

#include "exported_shells.h"
#include "mk2ninja/make/eval/shell.h"

namespace mk2ninja {

namespace {

/// The variable that a name means to a child, and what the nearest `export` or `unexport` says.
struct Candidate {
  Variable* variable = nullptr;
  Export exported = Export::unspecified;
};

// A private variable counts only in the innermost set. Make gives every target a set of its own,
// even an empty one, so the sets of its patterns are never the innermost.
Candidate candidate_for(Evaluator& evaluator, Name name) {
  Candidate candidate;
  const auto consider = [&candidate](Variable* variable, bool is_innermost) {
    if (variable == nullptr || (variable->is_private && !is_innermost)) return;
    if (candidate.variable == nullptr) candidate.variable = variable;
    if (candidate.exported == Export::unspecified) candidate.exported = variable->exported;
  };
  consider(evaluator.find_bound(name), true);
  bool is_innermost = evaluator.binding_count() == evaluator.context.outer_bindings;
  for (const Scope* scope = evaluator.context.scope; scope != nullptr; scope = scope->outer) {
    if (scope->variables != nullptr) {
      consider(scope->variables->find(name), is_innermost && !scope->is_from_patterns);
    }
    is_innermost = false;
  }
  consider(evaluator.find_bound_outside(name), false);
  GlobalVariables& globals = evaluator.database.variables;
  consider(candidate.variable != nullptr ? globals.find_unread(name) : globals.peek(name),
           is_innermost);
  // As in make, the variable keeps an `export` or `unexport` that it has taken from further out.
  if (candidate.variable != nullptr && evaluator.context.speculation == nullptr) {
    candidate.variable->exported = candidate.exported;
  }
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

/// After `override MAKEFLAGS +=`, the variable keeps the `-j` that it had. A translation reads the
/// makefiles without one, and each build brings its own.
void add_jobs_if_frozen(Evaluator& evaluator, EnvironmentChanges& changes) {
  const Variable* variable = evaluator.database.variables.peek(evaluator.names.makeflags);
  const MakeOptions& options = evaluator.options;
  const auto flags = changes.find("MAKEFLAGS");
  if (variable == nullptr || variable->origin != Origin::override_directive ||
      evaluator.database.modes.makeflags_replaced || options.jobserver_auth.empty() ||
      flags == changes.end() || !flags->second || contains(*flags->second, "--jobserver-auth=")) {
    return;
  }
  *flags->second += format_flags({.jobs = options.jobs, .jobserver_auth = options.jobserver_auth});
}

}  // namespace

EnvironmentChanges collect_exports(Evaluator& evaluator,
                                   const std::function<std::string(Variable&)>& value_of) {
  const GlobalVariables& globals = evaluator.database.variables;
  EnvironmentChanges changes;
  for (const Name name : names_to_consider(evaluator)) {
    const Candidate candidate = candidate_for(evaluator, name);
    if (!is_exported(candidate, evaluator.database.modes)) {
      // The user's own SHELL always goes through.
      const bool withheld = candidate.exported == Export::no || globals.is_exportable(name);
      if (withheld && name != evaluator.names.shell) changes[name.str()] = std::nullopt;
    } else if (candidate.variable->is_from_environment() && name != evaluator.names.makeflags) {
      // Such a value is not expanded, and mostly is in our own environment already.
      const std::string* ours = evaluator.environment.find(name.text());
      if (ours == nullptr || *ours != candidate.variable->value || globals.is_shielded(name)) {
        changes[name.str()] = candidate.variable->value;
      }
    } else if (!changes.contains(name.text())) {
      Variable& variable = *candidate.variable;
      changes[name.str()] = value_of ? value_of(variable) : evaluator.value_of(variable);
    }
  }
  add_jobs_if_frozen(evaluator, changes);
  changes["MAKELEVEL"] = std::to_string(evaluator.level + 1);
  return changes;
}

EnvironmentChanges exported_variables(Evaluator& evaluator) {
  return ExportedShells(evaluator).build_environment();
}

}  // namespace mk2ninja
