#include "exported_shells.h"

#include "exports.h"
#include "mk2ninja/base/scoped.h"

namespace mk2ninja {

namespace {

/// Ends the expansion of a value that a bare environment must do without.
struct NeedsShell {};

bool refers_to(std::string_view command, Name variable) {
  for (const std::string_view start : {"$", "${"}) {
    const std::string reference = concat(start, variable.text());
    for (std::size_t at = 0; (at = command.find(reference, at)) != kNotFound;) {
      at += reference.size();
      if (at == command.size() || !is_word_char(command[at])) return true;
    }
  }
  return false;
}

}  // namespace

EnvironmentChanges ExportedShells::build_environment() {
  const ScopedValue in_use(evaluator_.exported_shells, this);
  while (true) {
    EnvironmentChanges changes = collect_exports(evaluator_);
    if (confirm_bare_results()) return changes;
  }
}

void ExportedShells::perform(Effect& call) {
  if (purpose_ == Purpose::bare_environment) throw NeedsShell();
  if (purpose_ == Purpose::result) {
    Result result = run(call, environment_of_call());
    results_.emplace_back(call.arguments, std::move(result));
    return;
  }
  Result result = result_for_other_call(call);
  call.output = std::move(result.output);
  call.status = result.status;
}

ExportedShells::Result ExportedShells::run(Effect& call, EnvironmentChanges environment) {
  call.environment = std::move(environment);
  evaluator_.observer.perform(call);
  return {call.output, call.status};
}

EnvironmentChanges ExportedShells::environment_of_call() {
  const ScopedValue purpose(purpose_, Purpose::other_call);
  return collect_exports(evaluator_);
}

ExportedShells::Result ExportedShells::result_for_other_call(Effect& call) {
  Command& command = commands_[call.arguments];
  if (!command.looks_at_others && !command.bare) try_bare(call, command);
  if (command.bare) return *command.bare;
  std::vector<const Variable*> under_way = evaluator_.variables_under_way();
  std::sort(under_way.begin(), under_way.end());
  if (const auto known = command.exact.find(under_way); known != command.exact.end()) {
    return known->second;
  }
  return command.exact[under_way] = run(call, environment_of_call());
}

void ExportedShells::try_bare(Effect& call, Command& command) {
  const ScopedValue purpose(purpose_, Purpose::bare_environment);
  const Variable* own = evaluator_.innermost_variable();
  EnvironmentChanges environment = collect_exports(evaluator_, [&](Variable& variable) {
    try {
      if (!variable.expanding) return evaluator_.value_of(variable);
    } catch (const NeedsShell&) {
      // Like one that is being expanded, it keeps the value that we were started with.
    }
    command.looks_at_others |= &variable != own && refers_to(call.subject, variable.name);
    return std::string(evaluator_.environment.get(variable.name.text()));
  });
  if (!command.looks_at_others) command.bare = run(call, std::move(environment));
}

bool ExportedShells::confirm_bare_results() {
  bool confirmed = true;
  for (const auto& [arguments, result] : std::exchange(results_, {})) {
    Command& command = commands_[arguments];
    if (!command.bare || command.bare == result) continue;
    command = {.looks_at_others = true};
    confirmed = false;
  }
  for (auto& [arguments, command] : commands_) command.exact.clear();
  return confirmed;
}

}  // namespace mk2ninja
