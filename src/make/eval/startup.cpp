#include "mk2ninja/make/eval/startup.h"

#include <cerrno>

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/version.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/eval/builtins.h"
#include "mk2ninja/make/eval/file_names.h"
#include "reader.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kFeatures =
    "target-specific order-only second-expansion else-if shortest-stem undefine oneshell nocomment "
    "grouped-target extra-prereqs notintermediate shell-export archives jobserver jobserver-fifo "
    "output-sync check-symlink";

/// A default, which the environment's variable replaces when the name is first used.
Variable& define_default(Evaluator& evaluator, std::string_view name, std::string_view value,
                         Flavor flavor, Origin origin = Origin::builtin) {
  Variable& variable = evaluator.database.variables.add(Name(name));
  variable.value = value;
  variable.recursive = flavor == Flavor::recursive;
  variable.origin = origin;
  return variable;
}

/// A variable that the environment cannot set.
Variable& define_own(Evaluator& evaluator, std::string_view name, std::string_view value,
                     Origin origin, Flavor flavor = Flavor::simple) {
  evaluator.database.variables.shield(Name(name));
  return define_default(evaluator, name, value, flavor, origin);
}

void define_own_variables(Evaluator& evaluator, const MakeInvocation& invocation) {
  for (const std::string_view name : {".VARIABLES", ".RECIPEPREFIX", ".LOADED"}) {
    define_own(evaluator, name, "", Origin::builtin);
  }
  define_own(evaluator, ".SHELLFLAGS", "-c", Origin::builtin);
  define_own(evaluator, ".FEATURES", kFeatures, Origin::builtin);
  define_own(evaluator, ".INCLUDE_DIRS", join(include_path(evaluator), " "), Origin::builtin);
  define_own(evaluator, ".DEFAULT_GOAL", "", Origin::file);
  define_own(evaluator, "MAKEFILE_LIST", "", Origin::file);
  define_own(evaluator, "MAKELEVEL", std::to_string(evaluator.level), Origin::environment);
  if (evaluator.environment.find("SHELL") != nullptr) {
    define_own(evaluator, "SHELL", "/bin/sh", Origin::file, Flavor::recursive).exported =
        Export::no;
  } else {
    define_own(evaluator, "SHELL", "/bin/sh", Origin::builtin);
  }
  evaluator.database.variables.shield(Name("MAKE_RESTARTS"));
  if (invocation.restarts > 0) {
    define_own(evaluator, "MAKE_RESTARTS", std::to_string(invocation.restarts), Origin::environment)
        .exported = Export::no;
  }
  define_default(evaluator, "MAKE_VERSION", kMakeVersion, Flavor::simple);
  define_default(evaluator, "MAKE_HOST", host_triplet(), Flavor::simple);
  define_default(evaluator, "MAKE_COMMAND", invocation.make_command, Flavor::simple);
  define_default(evaluator, "MAKE", "$(MAKE_COMMAND)", Flavor::recursive);
  define_default(evaluator, "MAKEFILES", "", Flavor::simple);
  define_default(evaluator, "GNUMAKEFLAGS", "", Flavor::simple, Origin::environment);
  define_global(evaluator, Name("CURDIR"), invocation.directory, Origin::file, Flavor::simple);
  for (const std::string_view name : {"@", "%", "*", "<", "?", "^", "+"}) {
    define_own(evaluator, concat(name, "D"), concat("$(patsubst %/,%,$(dir $", name, "))"),
               Origin::automatic, Flavor::recursive);
    define_own(evaluator, concat(name, "F"), concat("$(notdir $", name, ")"), Origin::automatic,
               Flavor::recursive);
  }
}

void define_builtin_variables(Evaluator& evaluator) {
  const MakeOptions& options = evaluator.options;
  const std::string_view suffixes = options.no_builtin_rules ? "" : builtin_suffixes();
  for (const std::string_view suffix : Words(suffixes)) {
    evaluator.database.suffixes.emplace_back(suffix);
  }
  define_default(evaluator, "SUFFIXES", suffixes, Flavor::simple);
  if (options.no_builtin_variables) return;
  for (const BuiltinVariable& builtin : builtin_variables()) {
    if (evaluator.database.variables.peek(Name(builtin.name)) == nullptr) {
      define_default(evaluator, builtin.name, builtin.value, Flavor::recursive);
    }
  }
}

void define_command_line_variables(Evaluator& evaluator) {
  std::vector<const Variable*> variables;
  for (const std::string& word : Strings(evaluator.options.assignments)) {
    const Assignment assignment = parse_assignment(word).value_or(Assignment{});
    const Setting setting{variable_name(evaluator, assignment.name), assignment.op,
                          assignment.value, Origin::command_line};
    const Variable& variable = assign_global(evaluator, setting);
    if (!has(variables, &variable)) variables.push_back(&variable);
  }
  evaluator.database.variables.shield(Name("MAKEOVERRIDES"));
  if (variables.empty()) return;
  std::string list;
  WordWriter writer(list);
  for (auto each = variables.rbegin(); each != variables.rend(); ++each) {
    writer.add(concat(quote_flag((*each)->name.text()),
                      (*each)->recursive ? "=" : ":=", quote_flag((*each)->value)));
  }
  define_own(evaluator, "-*-command-variables-*-", list, Origin::automatic);
  define_global(evaluator, Name("MAKEOVERRIDES"), "${-*-command-variables-*-}", Origin::builtin,
                Flavor::recursive);
}

std::vector<Name> command_line_goals(Evaluator& evaluator) {
  std::vector<Name> goals;
  for (const std::string& goal : evaluator.options.goals) {
    goals.emplace_back(without_dot_slash(expand_tilde(evaluator, goal)));
  }
  return goals;
}

void define_goals_and_evals(Evaluator& evaluator) {
  Strings words;
  for (const Name goal : command_line_goals(evaluator)) {
    evaluator.database.mention(goal);
    words.push_back(goal.str());
  }
  if (!words.empty()) {
    define_global(evaluator, evaluator.names.goals, join(words, " "), Origin::builtin,
                  Flavor::simple);
  }
  words.clear();
  for (const std::string& text : evaluator.options.evals) {
    words.push_back("--eval=" + quote_flag(text));
  }
  if (!words.empty()) {
    define_own(evaluator, "-*-eval-flags-*-", join(words, " "), Origin::automatic);
  }
}

void read_default_makefile(Evaluator& evaluator) {
  const std::vector<Name> names(std::begin(kDefaultMakefiles), std::end(kDefaultMakefiles));
  for (const Name& name : names) {
    if (evaluator.observer.exists(name.text())) return read_makefiles(evaluator, {&name, 1}, {});
  }
  for (const Name name : names) evaluator.database.makefiles.push_back({name, {}, true, ENOENT});
}

// Keeps the options and the MAKEFLAGS variable in step.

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

/// After reading, make takes in MAKEFLAGS once more, as if from the environment. So a variable of
/// the command line that `override undefine` has removed comes back.
void revive_command_line_variables(Evaluator& evaluator) {
  if (evaluator.options.assignments.empty() && evaluator.database.flag_changes.empty()) return;
  assign_variables_in(
      evaluator.value_of(evaluator.names.makeflags), evaluator,
      evaluator.options.environment_overrides ? Origin::environment_override : Origin::environment);
}

}  // namespace

void read_everything(Evaluator& evaluator, const MakeInvocation& invocation) {
  evaluator.options.no_builtin_rules |= evaluator.options.no_builtin_variables;
  define_own_variables(evaluator, invocation);
  define_command_line_variables(evaluator);
  define_builtin_variables(evaluator);
  define_goals_and_evals(evaluator);
  publish_makeflags(evaluator);
  const MakeOptions given = evaluator.options;
  for (const std::string& text : given.evals) read_text(evaluator, text);
  read_makefiles(evaluator,
                 parse_names(evaluator, evaluator.value_of(Name("MAKEFILES")), Wildcards::keep),
                 {.optional = true, .searches = true, .may_set_default_goal = false});
  for (const std::string& file : given.makefiles) {
    const Name name(without_dot_slash(expand_tilde(evaluator, file)));
    if (file == "-") {
      read_makefile_text(evaluator, name, invocation.standard_input.value_or(""), true);
    } else {
      read_makefiles(evaluator, {&name, 1}, {});
    }
  }
  if (given.makefiles.empty()) read_default_makefile(evaluator);
}

void finish_reading(Evaluator& evaluator) {
  Database& database = evaluator.database;
  MakeOptions& options = evaluator.options;
  if (const std::string late = evaluator.value_of(Name("GNUMAKEFLAGS")); !late.empty()) {
    assign_global(evaluator, {evaluator.names.makeflags, Operator::append, late});
    define_global(evaluator, Name("GNUMAKEFLAGS"), "", Origin::override_directive, Flavor::simple);
  }
  revive_command_line_variables(evaluator);
  options.no_builtin_rules |= options.no_builtin_variables;
  if (options.no_builtin_rules) {
    if (!database.modes.suffixes_stated) database.suffixes.clear();
    define_global(evaluator, Name("SUFFIXES"), "", Origin::builtin, Flavor::simple);
  }
  if (options.no_builtin_variables) {
    for (const BuiltinVariable& builtin : builtin_variables()) {
      const Variable* variable = database.variables.peek(Name(builtin.name));
      if (variable != nullptr && variable->origin == Origin::builtin) {
        database.variables.remove(variable->name);
      }
    }
  }
  database.finish();
  evaluator.context.rules_closed = true;
}

void enter_posix_mode(Evaluator& evaluator) {
  evaluator.database.modes.posix = true;
  for (const BuiltinVariable& variable : posix_variables()) {
    define_global(evaluator, Name(variable.name), std::string(variable.value), Origin::builtin,
                  Flavor::simple);
  }
}

void fail_without_goal(const Evaluator& evaluator) {
  const std::vector<Makefile>& makefiles = evaluator.database.makefiles;
  const bool read_any =
      !evaluator.options.makefiles.empty() ||
      std::ranges::any_of(makefiles, [](const Makefile& each) { return each.error == 0; });
  if (read_any) throw Error("No targets");
  throw Error({}, "No targets specified and no makefile found",
              evaluator.observer.exists("configure")
                  ? "run ./configure first"
                  : "go to the project's directory, or use -C DIR or -f FILE");
}

std::vector<Name> goals_of(Evaluator& evaluator) {
  if (!evaluator.options.goals.empty()) return command_line_goals(evaluator);
  const std::string text = evaluator.value_of(evaluator.names.default_goal);
  if (const Name whole = Name::find(text); evaluator.database.marks(whole).mentioned) {
    return {whole};
  }
  std::vector<Name> goals = parse_names(evaluator, text);
  if (goals.size() > 1) throw Error(".DEFAULT_GOAL contains more than one target");
  return goals;
}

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

void replay_makeflags(Evaluator& evaluator) {
  for (const std::string& text : evaluator.database.flag_changes) {
    take_options(text, evaluator.options);
  }
}

}  // namespace mk2ninja
