#include "mk2ninja/make/eval/shell.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/make/eval/assignment.h"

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

/// One pass over the exported variables of the current scope. `value_of`, if given, stands in for
/// their expansion.
EnvironmentChanges collect_exports(Evaluator& evaluator,
                                   const std::function<std::string(Variable&)>& value_of = {}) {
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

/// A newline does not end a command here. It is part of a word if no shell is needed, and otherwise
/// it is dropped.
Strings arguments_for_function(const Shell& shell, std::string_view command, bool one_shell) {
  if (one_shell || !contains(command, '\n')) return shell.arguments(command, false);
  if (auto words = shell.is_default() ? split_simple_command(command, true) : std::nullopt) {
    return std::move(*words);
  }
  std::string joined;
  for (std::size_t at = 0; at < command.size(); ++at) {
    if (command[at] != '\n' || (at > 0 && command[at - 1] == '\\')) joined += command[at];
  }
  return shell.arguments_through_shell(joined, false);
}

}  // namespace

// The `$(shell)` calls in the values of exported variables.
//
//     export A = $(shell one)
//     export B = $(shell two)
//
// A recipe gets A, so `one` runs. It gets B, so `two` runs first, without A. Make follows every
// such order, and starts 1,956 shells for six variables. But few commands look at these variables.
// So where a result is needed only for the environment of another call, we run the command once
// without any of them. That stands if the call whose result the recipe gets has the same result.
// The other commands are run in each of the environments that make would give them.

/// Lasts while one environment is being built.
class ExportedShells {
 public:
  explicit ExportedShells(Evaluator& evaluator) : evaluator_(evaluator) {}

  EnvironmentChanges build_environment() {
    const ScopedValue in_use(evaluator_.exported_shells, this);
    while (true) {
      EnvironmentChanges changes = collect_exports(evaluator_);
      if (confirm_bare_results()) return changes;
    }
  }

  /// For each call that comes up meanwhile. Fills in the output and status.
  void perform(Effect& call) {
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

 private:
  enum class Purpose { result, other_call, bare_environment };
  struct Result {
    std::string output;
    int status = 0;
    bool operator==(const Result&) const = default;
  };
  struct Command {
    bool looks_at_others = false;
    std::optional<Result> bare;
    /// By the variables that were being expanded.
    std::map<std::vector<const Variable*>, Result> exact;
  };

  Result run(Effect& call, EnvironmentChanges environment) {
    call.environment = std::move(environment);
    evaluator_.observer.perform(call);
    return {call.output, call.status};
  }

  EnvironmentChanges environment_of_call() {
    const ScopedValue purpose(purpose_, Purpose::other_call);
    return collect_exports(evaluator_);
  }

  Result result_for_other_call(Effect& call) {
    Command& command = commands_[call.arguments];
    if (!command.looks_at_others && !command.bare) try_bare(call, command);
    if (command.bare) return *command.bare;
    std::vector<const Variable*> under_way = evaluator_.variables_under_way();
    std::ranges::sort(under_way);
    if (const auto known = command.exact.find(under_way); known != command.exact.end()) {
      return known->second;
    }
    return command.exact[under_way] = run(call, environment_of_call());
  }

  void try_bare(Effect& call, Command& command) {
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

  bool confirm_bare_results() {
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

  Evaluator& evaluator_;
  Purpose purpose_ = Purpose::result;
  std::map<Strings, Command> commands_;
  std::vector<std::pair<Strings, Result>> results_;
};

EnvironmentChanges exported_variables(Evaluator& evaluator) {
  return ExportedShells(evaluator).build_environment();
}

Shell Shell::current(Evaluator& evaluator) {
  Shell shell{evaluator.value_of(evaluator.names.shell),
              evaluator.value_of(evaluator.names.shell_flags)};
  const Variable* flags = evaluator.find(evaluator.names.shell_flags);
  shell.lenient_flags = flags != nullptr && flags->origin == Origin::builtin ? "-c" : shell.flags;
  shell.has_odd_separators = !trim(evaluator.value_of(evaluator.names.ifs)).empty();
  return shell;
}

bool Shell::is_default() const {
  return program == "/bin/sh" && (flags == "-c" || flags == "-ec") && !has_odd_separators;
}

bool Shell::is_bourne_like() const {
  return is_one_of(file_part(program), {"sh", "bash", "ksh", "rksh", "zsh", "ash", "dash"});
}

Strings Shell::arguments_through_shell(std::string_view command, bool ignores_errors) const {
  Strings words;
  for (const std::string_view word : Words(program)) words.emplace_back(word);
  for (Strings& part : sketch_commands(ignores_errors ? lenient_flags : flags)) {
    append(words, part);
  }
  words.emplace_back(command);
  return words;
}

Strings Shell::arguments(std::string_view command, bool ignores_errors) const {
  while (!command.empty() && is_blank(command[0])) command.remove_prefix(1);
  if (command.empty()) return {};
  if (is_default()) {
    if (auto words = split_simple_command(command)) return std::move(*words);
  }
  return arguments_through_shell(command, ignores_errors);
}

std::string run_shell(Evaluator& evaluator, std::string_view command, TrailingNewlines trailing) {
  Effect effect{.kind = Effect::Kind::shell,
                .location = evaluator.context.line,
                .subject = std::string(command)};
  effect.arguments = arguments_for_function(Shell::current(evaluator), command,
                                            evaluator.database.modes.one_shell);
  if (effect.arguments.empty()) return {};
  const ScopedValue exporting(evaluator.exports_to_shell, true);
  if (evaluator.exported_shells != nullptr) {
    evaluator.exported_shells->perform(effect);
  } else {
    effect.environment = exported_variables(evaluator);
    evaluator.observer.perform(effect);
  }
  evaluator.check_size(effect.output.size());
  define_global(evaluator, evaluator.names.shell_status, std::to_string(effect.status),
                Origin::override_directive, Flavor::simple);

  std::string text = replace_all(
      std::string_view(effect.output).substr(0, effect.output.find('\0')), "\r\n", "\n");
  while (text.ends_with('\n')) {
    text.pop_back();
    if (trailing == TrailingNewlines::drop_one) break;
  }
  std::ranges::replace(text, '\n', ' ');
  return text;
}

}  // namespace mk2ninja
