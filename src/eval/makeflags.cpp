// Keeps the options and the MAKEFLAGS variable in step.
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/eval/assignment.h"
#include "mk2ninja/eval/startup.h"

namespace mk2ninja {

namespace {

/// Defines a variable that describes this run, whatever the environment says.
Variable& force(Evaluator& evaluator, Name name, std::string value, Origin origin) {
  GlobalVariables& globals = evaluator.database.variables;
  globals.shield(name);
  Variable* variable = globals.peek(name);
  if (variable == nullptr) {
    variable = &globals.add(name);
    variable->exported = Export::yes;
    globals.note_exportable(name);
  }
  variable->set_value(std::move(value));
  variable->recursive = true;
  variable->origin = origin;
  return *variable;
}

}  // namespace

Strings include_directories(const MakeOptions& options) {
  Strings directories;
  bool with_system = true;
  for (const std::string& directory : options.include_dirs) {
    if (directory == "-") {
      directories.clear();
      with_system = false;
    } else {
      directories.push_back(directory);
    }
  }
  if (with_system) {
    directories.insert(directories.end(),
                       {"/usr/gnu/include", "/usr/local/include", "/usr/include"});
  }
  std::erase_if(directories, [](const std::string& directory) { return !is_directory(directory); });
  return directories;
}

void publish_makeflags(Evaluator& evaluator) {
  const MakeOptions& options = evaluator.options;
  std::string flags = format_flags(options);
  const std::string_view dashed = trim_left(flags);
  force(evaluator, Name("MFLAGS"),
        concat(dashed.empty() || dashed.starts_with('-') ? "" : "-", dashed), Origin::environment);
  if (!options.evals.empty()) flags += " $(-*-eval-flags-*-)";
  const Name overrides(evaluator.database.modes.posix ? "-*-command-variables-*-"
                                                      : "MAKEOVERRIDES");
  if (const Variable* list = evaluator.database.variables.find(overrides);
      list != nullptr && !list->value.empty()) {
    flags += concat(" -- $(", overrides.text(), ")");
  }
  force(evaluator, evaluator.names.makeflags, std::move(flags),
        options.environment_overrides ? Origin::environment_override : Origin::file);
}

void adopt_makeflags(Evaluator& evaluator) {
  MakeOptions& options = evaluator.options;
  const std::string text = replace_all(evaluator.value_of(evaluator.names.makeflags), "$$", "$");
  evaluator.database.flag_changes.push_back(text);
  const std::size_t directory_count = options.include_dirs.size();
  const Strings given = std::exchange(options.assignments, {});
  parse_options(split_flags(text), OptionSource::makefile, options);
  for (const std::string& word : std::exchange(options.assignments, given)) {
    const Assignment assignment = parse_assignment(word).value_or(Assignment{});
    const Name name(assignment.name);
    const Variable* known = evaluator.database.variables.peek(name);
    if (!name || name == evaluator.names.makeflags ||
        (known != nullptr && known->origin >= Origin::command_line)) {
      continue;
    }
    assign_global(evaluator, {name, assignment.op, assignment.value, Origin::command_line});
  }
  if (options.include_dirs.size() != directory_count) {
    define_global(evaluator, Name(".INCLUDE_DIRS"), join(include_directories(options), " "),
                  Origin::builtin, Flavor::simple);
  }
  publish_makeflags(evaluator);
  evaluator.on_new_options();
}

void revive_command_line_variables(Evaluator& evaluator) {
  if (evaluator.options.assignments.empty()) return;
  MakeOptions passed_on;
  parse_options(split_flags(evaluator.value_of(evaluator.names.makeflags)),
                OptionSource::environment, passed_on);
  const Origin origin =
      evaluator.options.environment_overrides ? Origin::environment_override : Origin::environment;
  for (const std::string& word : passed_on.assignments) {
    const Assignment assignment = parse_assignment(word).value_or(Assignment{});
    const Name name(assignment.name);
    const Variable* known = evaluator.database.variables.find_unread(name);
    if (!name || (known != nullptr && known->origin > origin)) continue;
    assign_global(evaluator, {name, assignment.op, assignment.value, origin});
    evaluator.database.variables.find(name);  // So that a snapshot keeps the value.
  }
}

void replay_makeflags(Evaluator& evaluator) {
  const ScopedValue assignments(evaluator.options.assignments, Strings{});
  for (const std::string& text : evaluator.database.flag_changes) {
    parse_options(split_flags(text), OptionSource::makefile, evaluator.options);
  }
}

}  // namespace mk2ninja
