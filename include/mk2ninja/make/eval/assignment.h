// Giving values to variables.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

enum class Flavor { simple, recursive };

/// An assignment whose name has been expanded.
struct Setting {
  Name name;
  Operator op = Operator::recursive;
  std::string_view value;
  Origin origin = Origin::file;
  Modifiers modifiers;
  Location location;
};

/// Expands the name of an assignment. Throws if it comes out empty.
Name variable_name(Evaluator& evaluator, std::string_view text);

/// Sets a global variable, unless its present value has a stronger origin.
Variable& define_global(Evaluator& evaluator, Name name, std::string value, Origin origin,
                        Flavor flavor, Location location = {});
Variable& assign_global(Evaluator& evaluator, const Setting& setting);
void undefine_global(Evaluator& evaluator, Name name, Origin origin);
void set_export(Evaluator& evaluator, Name name, Export exported);

/// Assigns in a target's own set. The right side sees that set and the global variables that are
/// not private.
void assign_in(Evaluator& evaluator, VariableSet& set, const Setting& setting);
void add_pattern_variable(Evaluator& evaluator, Pattern pattern, const Setting& setting);
/// Leaves the modifiers to the caller. Returns the variable that it has set, or the one that `?=`
/// has found, which may be a global one.
Variable& apply_pattern_variable(Evaluator& evaluator, VariableSet& set,
                                 const PatternVariable& variable);

}  // namespace mk2ninja
