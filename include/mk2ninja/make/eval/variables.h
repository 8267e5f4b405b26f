#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/make/syntax/expression.h"
#include "mk2ninja/make/syntax/statement.h"
#include "mk2ninja/os/environment.h"

namespace mk2ninja {

/// In rising precedence.
enum class Origin : std::uint8_t {
  builtin,
  environment,
  file,
  environment_override,
  command_line,
  override_directive,
  automatic
};

std::string_view origin_name(Origin origin);

struct Variable {
  Name name;
  Origin origin = Origin::file;
  Export exported = Export::unspecified;
  bool recursive = true;
  bool is_private = false;
  bool appends = false;  ///< A target's `+=`: the value goes after the one from outside.
  bool expanding = false;
  Location location;
  std::string value;
  /// The tree of `value`, once that has been expanded. It is shared because `$(eval)` may replace
  /// it in mid-use.
  std::shared_ptr<const Expression> parsed;

  bool is_from_environment() const {
    return origin == Origin::environment || origin == Origin::environment_override;
  }
  void set_value(std::string text) {
    value = std::move(text);
    parsed.reset();
  }
};

/// `$(call V)` and `$(V:a=b)` give nothing for a target's `V +=`, whatever it appends to.
inline bool is_empty_addition(const Variable* variable) {
  return variable != nullptr && variable->appends && variable->value.empty();
}

/// The variables of one target. There are few, so this is a list.
class VariableSet {
 public:
  Variable* find(Name name) const {
    for (const auto& variable : variables_) {
      if (variable->name == name) return variable.get();
    }
    return nullptr;
  }
  Variable& add(Name name) {
    return *variables_.emplace_back(std::make_unique<Variable>(Variable{name}));
  }
  bool empty() const { return variables_.empty(); }
  const std::vector<std::unique_ptr<Variable>>& all() const { return variables_; }

 private:
  std::vector<std::unique_ptr<Variable>> variables_;
};

/// One link in the chain of target variables that stands before the global ones.
struct Scope {
  const VariableSet* variables = nullptr;
  const Scope* outer = nullptr;
  /// What lies beyond belongs to other targets, whose private variables do not show.
  bool outer_is_inherited = true;
  bool is_from_patterns = false;
};

/// The global variables. An environment variable is taken in when its name is first used, so the
/// table knows which ones mattered and never holds the others.
class GlobalVariables {
 public:
  /// How far evaluation depended on the environment's variable of some name.
  enum class Use : std::uint8_t { none, presence, value };

  void set_environment(const Environment& environment) { environment_ = &environment; }
  /// Asked once for each name that is not in the table; it may call `restore`.
  void set_source(std::function<void(Name)> source) { source_ = std::move(source); }

  Variable* find(Name name) {
    const Slot slot = slots_.get(name);
    return slot.is_use_final ? slot.variable : first_use(name, Use::value);
  }
  /// Like `find`, for a caller that will not look at the value.
  Variable* find_unread(Name name);
  /// Looks only at the table, and not at the environment.
  Variable* peek(Name name) const { return slots_.get(name).variable; }
  /// The name must not be defined.
  Variable& add(Name name);
  void remove(Name name);
  /// Makes the environment's variable of this name count for nothing.
  void shield(Name name);
  /// Must be called when a variable may have become one that children get.
  void note_exportable(Name name);
  /// The same, if this is a global variable whose origin or modifiers call for it.
  void note_if_exportable(const Variable& variable);

  /// Every name that has been defined or looked for, in order.
  const std::vector<Name>& names() const { return names_; }
  const std::vector<Name>& exportable() const { return exportable_; }
  Use use_of(Name name) const {
    return slots_.get(name).shielded ? Use::none : slots_.get(name).use;
  }
  bool is_shielded(Name name) const { return slots_.get(name).shielded; }
  /// Puts back what a snapshot holds about one name.
  void restore(Name name, Use use, bool shielded, bool exportable,
               std::optional<Variable> variable);
  bool is_exportable(Name name) const { return slots_.get(name).exportable; }

 private:
  struct Slot {
    Variable* variable = nullptr;
    Use use = Use::none;
    bool is_use_final = false;  // No further use can teach us anything about the environment.
    bool listed = false;
    bool exportable = false;
    bool shielded = false;
  };
  Slot& listed_slot(Name name);
  Variable* first_use(Name name, Use use);

  NameMap<Slot> slots_;
  std::deque<Variable> storage_;  // It keeps removed variables, which may be in mid-expansion.
  std::vector<Name> names_;
  std::vector<Name> exportable_;
  const Environment* environment_ = nullptr;
  std::function<void(Name)> source_;
};

}  // namespace mk2ninja
