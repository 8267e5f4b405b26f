#include "mk2ninja/make/eval/assignment.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/shell.h"
#include "mk2ninja/make/eval/startup.h"

namespace mk2ninja {

namespace {

struct NewValue {
  std::string text;
  Flavor flavor = Flavor::recursive;
};

Flavor flavor_of(const Variable& variable) {
  return variable.recursive ? Flavor::recursive : Flavor::simple;
}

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
  const std::string addition =
      variable.recursive ? std::string(setting.value) : evaluator.expand(setting.value);
  if (addition.empty() || !yields_to(evaluator, variable, setting.origin)) return;
  // Options must come before the variables, which are put back when the options have been read.
  if (setting.name == evaluator.names.makeflags) {
    variable.value.resize(end_of_options_in(variable.value));
  }
  variable.value.append(variable.value.empty() ? "" : " ").append(addition);
  evaluator.check_size(variable.value.size());
  variable.parsed.reset();
  variable.origin = setting.origin;
  variable.location = setting.location;
}

void apply_modifiers(Evaluator& evaluator, Variable& variable, const Modifiers& modifiers) {
  if (modifiers.exported != Export::unspecified) variable.exported = modifiers.exported;
  variable.is_private |= modifiers.is_private;
  evaluator.database.variables.note_if_exportable(variable);
}

/// The global variable that beats a target's or a pattern's assignment from `origin`, if any.
const Variable* stronger_global(Evaluator& evaluator, Name name, Origin origin) {
  GlobalVariables& globals = evaluator.database.variables;
  const Variable* global =
      evaluator.find_bound(name) != nullptr ? nullptr : globals.find_unread(name);
  const bool is_stronger =
      origin != Origin::override_directive && global != nullptr &&
      (global->origin == Origin::command_line || global->origin == Origin::environment_override);
  return is_stronger ? globals.find(name) : nullptr;
}

Variable& store_in(VariableSet& set, const Setting& setting, NewValue value) {
  Variable* known = set.find(setting.name);
  Variable& variable = known != nullptr ? *known : set.add(setting.name);
  if (known == nullptr || setting.origin >= variable.origin) {
    store(variable, std::move(value), setting.origin, setting.location);
  }
  return variable;
}

/// Returns the variable that it has set, or the one that `?=` has found, wherever that is.
Variable& assign_in_scope(Evaluator& evaluator, VariableSet& set, const Scope& scope,
                          const Setting& setting) {
  const ScopedValue in_scope(evaluator.context.scope, &scope);
  const ScopedValue outside(evaluator.context.outer_bindings, evaluator.binding_count());
  if (setting.op == Operator::conditional) {
    if (Variable* known = evaluator.find(setting.name)) return *known;
  }
  Variable* known = setting.op == Operator::append ? set.find(setting.name) : nullptr;
  if (known != nullptr) {
    append_to(evaluator, *known, setting);
    return *known;
  }
  Variable& variable = store_in(set, setting, evaluate_right_side(evaluator, setting));
  variable.appends = setting.op == Operator::append;  // Even if an `override` keeps its value.
  return variable;
}

/// An `$(eval)` in a recipe or a loop starts from the value that it sees, and sets the global.
Variable& assign_from_here(Evaluator& evaluator, const Setting& setting) {
  const bool uses_old_value = setting.op == Operator::append || setting.op == Operator::conditional;
  Variable* old = uses_old_value ? evaluator.find(setting.name) : nullptr;
  const auto define = [&](NewValue value) -> Variable& {
    return define_global(evaluator, setting.name, std::move(value.text), setting.origin,
                         value.flavor, setting.location);
  };
  if (old == nullptr) return define(evaluate_right_side(evaluator, setting));
  if (setting.op == Operator::conditional) return *old;
  if (old == evaluator.database.variables.peek(setting.name)) {
    append_to(evaluator, *old, setting);
    return *old;
  }
  Variable extended{.name = setting.name, .recursive = old->recursive, .value = old->value};
  append_to(evaluator, extended, setting);
  if (extended.value == old->value) return *old;
  return define({std::move(extended.value), flavor_of(extended)});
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
  globals.note_if_exportable(variable);
  return variable;
}

Variable& assign_global(Evaluator& evaluator, const Setting& setting) {
  Variable& variable = assign_from_here(evaluator, setting);
  // `X = $(eval X := ...)$(X)` is the same to whichever recipe comes first.
  if (evaluator.context.uses != nullptr && !has(evaluator.variables_under_way(), &variable)) {
    evaluator.context.uses->set.push_back(setting.name);
  }
  apply_modifiers(evaluator, variable, setting.modifiers);
  if (setting.name == evaluator.names.recipe_prefix) {
    evaluator.recipe_prefix = variable.value.empty() ? '\t' : variable.value[0];
  } else if (setting.name == evaluator.names.makeflags) {
    evaluator.database.modes.makeflags_replaced |= variable.origin > Origin::environment_override &&
                                                   variable.origin == setting.origin &&
                                                   setting.op != Operator::append;
    adopt_makeflags(evaluator, variable.origin);
  }
  return variable;
}

void undefine_global(Evaluator& evaluator, Name name, Origin origin) {
  Variable* variable = evaluator.database.variables.find_unread(name);
  if (variable != nullptr && yields_to(evaluator, *variable, origin)) {
    evaluator.database.variables.remove(name);
  }
}

void set_export(Evaluator& evaluator, Name name, Export exported) {
  Variable* variable = evaluator.find_unread(name);
  if (variable == nullptr) {
    variable =
        &define_global(evaluator, name, "", Origin::file, Flavor::simple, evaluator.context.line);
  }
  apply_modifiers(evaluator, *variable, {exported});
}

void assign_in(Evaluator& evaluator, VariableSet& set, const Setting& setting) {
  Variable& variable = assign_in_scope(evaluator, set, {&set}, setting);
  variable.is_private = false;
  apply_modifiers(evaluator, variable, setting.modifiers);
  const Variable* global = stronger_global(evaluator, setting.name, variable.origin);
  if (global == nullptr || global == &variable) return;
  store(variable, {global->value, flavor_of(*global)}, global->origin, variable.location);
  variable.appends = false;
}

void add_pattern_variable(Evaluator& evaluator, Pattern pattern, const Setting& setting) {
  PatternVariable variable{
      std::move(pattern),
      setting.name,
      setting.op,
      setting.op == Operator::simple ? evaluator.expand(setting.value) : std::string(setting.value),
      setting.origin,
      setting.modifiers,
      setting.location};
  // The operator stays, so `+=` adds the value from the command line to itself.
  if (const Variable* global = stronger_global(evaluator, setting.name, setting.origin)) {
    variable.value = global->value;
    variable.origin = global->origin;
  }
  evaluator.database.pattern_variables.push_back(std::move(variable));
}

Variable& apply_pattern_variable(Evaluator& evaluator, VariableSet& set,
                                 const PatternVariable& variable) {
  const Setting setting{variable.name,   variable.op, variable.value,
                        variable.origin, {},          variable.location};
  return variable.op == Operator::simple
             ? store_in(set, setting, {variable.value, Flavor::simple})
             : assign_in_scope(evaluator, set, {&set, nullptr, false}, setting);
}

}  // namespace mk2ninja
