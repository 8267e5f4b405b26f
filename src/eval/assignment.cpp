#include "mk2ninja/eval/assignment.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/eval/shell.h"
#include "mk2ninja/eval/startup.h"

namespace mk2ninja {

namespace {

struct NewValue {
  std::string text;
  Flavor flavor = Flavor::recursive;
};

/// The right side, as far as it does not depend on the old value.
NewValue evaluate_right_side(Evaluator& evaluator, const Setting& setting) {
  switch (setting.op) {
    case Operator::simple:
      return {evaluator.expand(setting.value), Flavor::simple};
    case Operator::escaped:
      return {replace_all(evaluator.expand(setting.value), "$", "$$")};
    case Operator::shell:
      return {run_shell(evaluator, evaluator.expand(setting.value), TrailingNewlines::drop_one)};
    default:
      return {std::string(setting.value)};
  }
}

/// Whether an assignment from `origin` may change the variable. `-e` shows when it is first tested.
bool yields_to(const Evaluator& evaluator, Variable& variable, Origin origin) {
  if (evaluator.options.environment_overrides && variable.origin == Origin::environment) {
    variable.origin = Origin::environment_override;
  }
  return origin >= variable.origin;
}

void store(Variable& variable, NewValue value, Origin origin, Location location) {
  variable.set_value(std::move(value.text));
  variable.recursive = value.flavor == Flavor::recursive;
  variable.origin = origin;
  variable.location = location;
}

// In place, so that many `+=` lines cost no more than the text that they add.
void append_to(Evaluator& evaluator, Variable& variable, const Setting& setting) {
  std::string addition =
      variable.recursive ? std::string(setting.value) : evaluator.expand(setting.value);
  if (addition.empty() || !yields_to(evaluator, variable, setting.origin)) return;
  if (!variable.value.empty()) addition.insert(addition.begin(), ' ');
  // Options must stay in front of the variables.
  const std::size_t at =
      setting.name == evaluator.names.makeflags ? variable.value.find(" -- ") : kNotFound;
  variable.value.insert(std::min(at, variable.value.size()), addition);
  evaluator.check_size(variable.value.size());
  variable.parsed.reset();
  variable.origin = setting.origin;
  variable.location = setting.location;
}

void apply_modifiers(Variable& variable, const Modifiers& modifiers) {
  if (modifiers.exported != Export::unspecified) variable.exported = modifiers.exported;
  variable.is_private |= modifiers.is_private;
}

void yield_to_command_line(Evaluator& evaluator, Variable& variable) {
  const Variable* global = evaluator.database.variables.find_unread(variable.name);
  if (variable.origin == Origin::override_directive || global == nullptr) return;
  if (global->origin != Origin::command_line && global->origin != Origin::environment_override) {
    return;
  }
  store(variable, {global->value, global->recursive ? Flavor::recursive : Flavor::simple},
        global->origin, variable.location);
  variable.appends = false;
}

Variable& store_in(VariableSet& set, const Setting& setting, NewValue value) {
  Variable* known = set.find(setting.name);
  Variable& variable = known != nullptr ? *known : set.add(setting.name);
  if (known == nullptr || setting.origin >= variable.origin) {
    store(variable, std::move(value), setting.origin, setting.location);
    variable.appends = setting.op == Operator::append;
  }
  return variable;
}

void finish_in_set(Evaluator& evaluator, Variable& variable, const Modifiers& modifiers) {
  variable.is_private = false;
  apply_modifiers(variable, modifiers);
  yield_to_command_line(evaluator, variable);
}

Origin origin_of(const Modifiers& modifiers) {
  return modifiers.is_override ? Origin::override_directive : Origin::file;
}

}  // namespace

Name variable_name(Evaluator& evaluator, std::string_view text) {
  const Name name = contains(text, '$') ? Name(evaluator.expand(text)) : Name(text);
  if (!name) throw Error(evaluator.context.line, "empty variable name");
  return name;
}

Variable& define_global(Evaluator& evaluator, Name name, std::string value, Origin origin,
                        Flavor flavor, Location location) {
  GlobalVariables& globals = evaluator.database.variables;
  const bool environment_wins =
      evaluator.options.environment_overrides || origin < Origin::environment;
  Variable* known = environment_wins ? globals.find(name) : globals.find_unread(name);
  if (known != nullptr && !yields_to(evaluator, *known, origin)) return *known;
  Variable& variable = known != nullptr ? *known : globals.add(name);
  store(variable, {std::move(value), flavor}, origin, location);
  if (origin == Origin::command_line) globals.note_exportable(name);
  return variable;
}

Variable& assign_global(Evaluator& evaluator, const Setting& setting) {
  const bool uses_old_value = setting.op == Operator::append || setting.op == Operator::conditional;
  Variable* variable = uses_old_value ? evaluator.database.variables.find(setting.name) : nullptr;
  Variable* nearer = uses_old_value ? evaluator.find(setting.name) : nullptr;
  if (nearer != nullptr && nearer != variable) {
    // An `$(eval)` in a recipe or a loop starts from the value that it sees, and sets the global.
    if (setting.op == Operator::conditional) return *nearer;
    Variable extended{.name = setting.name, .recursive = nearer->recursive, .value = nearer->value};
    append_to(evaluator, extended, setting);
    variable =
        &define_global(evaluator, setting.name, std::move(extended.value), setting.origin,
                       extended.recursive ? Flavor::recursive : Flavor::simple, setting.location);
  } else if (variable == nullptr) {
    NewValue value = evaluate_right_side(evaluator, setting);
    variable = &define_global(evaluator, setting.name, std::move(value.text), setting.origin,
                              value.flavor, setting.location);
  } else if (setting.op == Operator::append) {
    append_to(evaluator, *variable, setting);
  }
  apply_modifiers(*variable, setting.modifiers);
  if (variable->exported != Export::unspecified || variable->origin == Origin::command_line) {
    evaluator.database.variables.note_exportable(setting.name);
  }
  if (setting.name == evaluator.names.recipe_prefix) {
    evaluator.recipe_prefix = variable->value.empty() ? '\t' : variable->value[0];
  } else if (setting.name == evaluator.names.makeflags) {
    adopt_makeflags(evaluator);
  }
  return *variable;
}

void undefine_global(Evaluator& evaluator, Name name, Origin origin) {
  Variable* variable = evaluator.database.variables.find_unread(name);
  if (variable != nullptr && yields_to(evaluator, *variable, origin)) {
    evaluator.database.variables.remove(name);
  }
}

void set_export(Evaluator& evaluator, Name name, Export exported) {
  GlobalVariables& globals = evaluator.database.variables;
  Variable* variable = globals.find_unread(name);
  if (variable == nullptr) {
    variable =
        &define_global(evaluator, name, "", Origin::file, Flavor::simple, evaluator.context.line);
  }
  variable->exported = exported;
  globals.note_exportable(name);
}

void assign_in(Evaluator& evaluator, VariableSet& set, const Setting& setting) {
  const Scope scope{&set, nullptr, false};
  const ScopedValue in_scope(evaluator.context.scope, &scope);
  if (setting.op == Operator::conditional && evaluator.find(setting.name) != nullptr) return;
  Variable* variable = setting.op == Operator::append ? set.find(setting.name) : nullptr;
  if (variable != nullptr) {
    append_to(evaluator, *variable, setting);
  } else {
    variable = &store_in(set, setting, evaluate_right_side(evaluator, setting));
  }
  finish_in_set(evaluator, *variable, setting.modifiers);
}

void add_pattern_variable(Evaluator& evaluator, Pattern pattern, const Setting& setting) {
  const bool expands_now = setting.op == Operator::simple || setting.op == Operator::escaped;
  std::string value =
      expands_now ? evaluate_right_side(evaluator, setting).text : std::string(setting.value);
  const Operator op = setting.op == Operator::escaped ? Operator::recursive : setting.op;
  evaluator.database.pattern_variables.push_back({std::move(pattern), setting.name, op,
                                                  std::move(value), setting.modifiers,
                                                  setting.location});
}

void apply_pattern_variable(Evaluator& evaluator, VariableSet& set,
                            const PatternVariable& variable) {
  const Setting setting{variable.name,      variable.op,
                        variable.value,     origin_of(variable.modifiers),
                        variable.modifiers, variable.location};
  if (variable.op != Operator::simple) return assign_in(evaluator, set, setting);
  finish_in_set(evaluator, store_in(set, setting, {variable.value, Flavor::simple}),
                variable.modifiers);
}

}  // namespace mk2ninja
