// Keeps the options and the MAKEFLAGS variable in step.
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/eval/includes.h"
#include "mk2ninja/make/eval/startup.h"

namespace mk2ninja {

namespace {

/// Defines a variable that describes this run, whatever the environment says. One with a stronger
/// origin stays as the user wrote it.
void describe_run(Evaluator& evaluator, Name name, std::string value, Origin origin) {
  if (evaluator.options.environment_overrides) origin = Origin::environment_override;
  GlobalVariables& globals = evaluator.database.variables;
  globals.shield(name);
  Variable* variable = globals.peek(name);
  if (variable == nullptr) {
    variable = &globals.add(name);
    const bool keeps_exporting =
        name == evaluator.names.makeflags || evaluator.environment.find(name.text()) != nullptr;
    if (keeps_exporting) variable->exported = Export::yes;
    globals.note_exportable(name);
  } else if (variable->origin > origin) {
    return;
  }
  variable->set_value(std::move(value));
  variable->recursive = true;
  variable->origin = origin;
}

void take_options(std::string_view flags, MakeOptions& options) {
  const ScopedValue assignments(options.assignments, Strings{});
  parse_options(split_flags(flags), OptionSource::makefile, options);
}

void assign_variables_in(std::string_view flags, Evaluator& evaluator, Origin origin) {
  GlobalVariables& globals = evaluator.database.variables;
  MakeOptions parsed;
  parse_options(split_flags(flags), OptionSource::makefile, parsed);
  for (const std::string& word : parsed.assignments) {
    const Assignment assignment = parse_assignment(word).value_or(Assignment{});
    const Name name(assignment.name);
    if (!name || name == evaluator.names.makeflags) continue;
    const Variable* known = globals.find_unread(name);
    if (known != nullptr && known->origin > origin) continue;
    assign_global(evaluator, {name, assignment.op, assignment.value, origin});
    // This counts as reading it. A snapshot leaves out unread values of the environment's origin.
    globals.find(name);
  }
}

}  // namespace

void publish_makeflags(Evaluator& evaluator) {
  const MakeOptions& options = evaluator.options;
  std::string flags = format_flags(options);
  const std::string_view dashed = trim_left(flags);
  describe_run(evaluator, Name("MFLAGS"),
               concat(dashed.empty() || dashed.starts_with('-') ? "" : "-", dashed),
               Origin::environment);
  if (!options.evals.empty()) flags += " $(-*-eval-flags-*-)";
  const Name overrides(evaluator.database.modes.posix ? "-*-command-variables-*-"
                                                      : "MAKEOVERRIDES");
  if (const Variable* list = evaluator.database.variables.find(overrides);
      list != nullptr && !list->value.empty()) {
    flags += concat(" -- $(", overrides.text(), ")");
  }
  describe_run(evaluator, evaluator.names.makeflags, std::move(flags), Origin::file);
}

void adopt_makeflags(Evaluator& evaluator, Origin origin) {
  MakeOptions& options = evaluator.options;
  const std::string flags = evaluator.value_of(evaluator.names.makeflags);
  const std::string text = replace_all(flags, "$$", "$");
  evaluator.database.flag_changes.push_back(text);
  const std::size_t directory_count = options.include_dirs.size();
  take_options(text, options);
  assign_variables_in(flags, evaluator, origin);
  if (options.include_dirs.size() != directory_count) {
    define_global(evaluator, Name(".INCLUDE_DIRS"), join(include_path(evaluator), " "),
                  Origin::builtin, Flavor::simple);
  }
  publish_makeflags(evaluator);
  evaluator.on_new_options();
}

void revive_command_line_variables(Evaluator& evaluator) {
  if (evaluator.options.assignments.empty() && evaluator.database.flag_changes.empty()) return;
  assign_variables_in(
      evaluator.value_of(evaluator.names.makeflags), evaluator,
      evaluator.options.environment_overrides ? Origin::environment_override : Origin::environment);
}

void replay_makeflags(Evaluator& evaluator) {
  for (const std::string& text : evaluator.database.flag_changes) {
    take_options(text, evaluator.options);
  }
}

}  // namespace mk2ninja
