#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/name.h"
#include "mk2ninja/facts/observer.h"
#include "mk2ninja/make/eval/database.h"
#include "mk2ninja/make/eval/options.h"
#include "mk2ninja/os/console.h"

namespace mk2ninja {

// Expansion ahead of time, which must have no effect on anything.
//
//     out: ; echo $(CC) $(shell date)      It gives `echo cc `, and `$(shell)` is deferred.

/// One line from `$(info)`, or a warning.
struct Message {
  Stream stream = Stream::out;
  Location location;
  std::string text;
  bool operator==(const Message&) const = default;
};

/// What a speculation has left to the real expansion, since it has an effect or depends on the
/// moment.
enum class Deferred : std::uint8_t {
  nothing,
  shell,
  file,
  eval,
  error,
  info,
  warning,
  undefined_variable,  ///< The warning of `--warn-undefined-variables`.
  wildcard,
  realpath,
  variable_names,       ///< `$(.VARIABLES)`
  newer_prerequisites,  ///< `$?`, which is expanded as it would be in a first build.
};

/// Words that can follow "its recipe uses", such as `$(shell)`.
std::string_view spelling_of(Deferred deferred);

/// While the evaluator's context has one of these, whatever would have an effect or look at a file
/// gives no text, and is noted here.
struct Speculation {
  Deferred deferred = Deferred::nothing;  ///< The first such thing.
  std::vector<Name> assigned;             ///< The variables that an `$(eval)` would set.
  bool evals_more = false;                ///< An `$(eval)` would do something other than assign.
  bool may_look = false;                  ///< `$(wildcard)` and `$(realpath)` are answered.
  bool mentions_make = false;             ///< `$(MAKE)` has been looked up.
  bool reads_goals = false;               ///< `$(MAKECMDGOALS)` has been looked up.
  bool reads_flags = false;               ///< `$(MAKEFLAGS)` or `$(MFLAGS)` has been looked up.
  /// If set, it gets each name that is looked up before the recipe assigns it.
  std::vector<Name>* reads = nullptr;
  /// If set, it gets what would be printed, which then does not count as deferred.
  std::vector<Message>* messages = nullptr;

  /// Whether the real expansion would give the same text, and do nothing more.
  bool is_exact() const { return deferred == Deferred::nothing; }
  /// Whether the first thing that was deferred has left a gap in the text.
  bool lacks_text() const { return !is_exact() && deferred != Deferred::newer_prerequisites; }
};

class ExportedShells;

/// The names that make gives a meaning to, interned once.
struct KnownNames {
  Name shell{"SHELL"};
  Name shell_flags{".SHELLFLAGS"};
  Name shell_status{".SHELLSTATUS"};
  Name makeflags{"MAKEFLAGS"};
  Name old_flags{"MFLAGS"};
  Name makefile_list{"MAKEFILE_LIST"};
  Name default_goal{".DEFAULT_GOAL"};
  Name recipe_prefix{".RECIPEPREFIX"};
  Name variables{".VARIABLES"};
  Name goals{"MAKECMDGOALS"};
  Name restarts{"MAKE_RESTARTS"};
  Name extra_prerequisites{".EXTRA_PREREQS"};
  Name ifs{"IFS"};
  Name make{"MAKE"};
  Name posix{".POSIX"};
};

/// The values of `$@` and its kin, worked out when they are asked for.
class AutomaticVariables {
 public:
  virtual ~AutomaticVariables() = default;
  virtual void append(char name, std::string& out) = 0;
};

/// What the expansion of one recipe has done with the variables, for an audit.
struct VariableUses {
  std::vector<Name> read;  ///< Before it has set them.
  std::vector<Name> set;
};

/// Expands text and assigns variables. Reading makefiles, searching for rules and running recipes
/// all share one.
class Evaluator {
 public:
  Evaluator(Database& database, MakeOptions& options, Observer& observer,
            const Environment& environment, int level);

  Database& database;
  MakeOptions& options;
  Observer& observer;
  const Environment& environment;
  const KnownNames names;
  const int level;

  /// Where expansion is taking place. Callers change the parts with ScopedValue.
  struct Context {
    Location line;        ///< The line being read, or the recipe line being expanded.
    Location definition;  ///< Where the variable that is being expanded was defined.
    const Scope* scope = nullptr;
    AutomaticVariables* automatic = nullptr;
    Speculation* speculation = nullptr;
    VariableUses* uses = nullptr;
    bool rules_closed = false;  ///< Reading is over, and `$(eval)` may add no more rules.
    /// During an assignment for a target: how many bindings the loops and calls around it have
    /// made. Those rank behind the target's own variables.
    std::size_t outer_bindings = 0;
    std::size_t eval_depth = 0;
    std::size_t include_depth = 0;
  } context;
  char recipe_prefix = '\t';
  /// Called when a makefile has changed the options through MAKEFLAGS.
  std::function<void()> on_new_options = [] {};

  void expand(std::string_view text, std::string& out);
  std::string expand(std::string_view text);
  void expand(std::span<const Term> terms, std::string& out);
  /// Appends what `$(name)` gives.
  void expand_variable(Name name, std::string& out);
  /// What `$(name)` gives, with no warning if it is undefined.
  std::string value_of(Name name);
  /// The same for a given variable, which another of its name may be hiding.
  std::string value_of(Variable& variable);
  /// Appends a variable's value, even if it is already being expanded, as `$(call)` may.
  void expand_body(Variable& variable, std::string& out);

  /// Null if undefined. An automatic variable is valid until the next call.
  Variable* find(Name name);
  /// Like `find`, but the caller will not look at the value, so the evaluation does not come to
  /// depend on that. It finds no automatic variable.
  Variable* find_unread(Name name);
  /// What a loop or a call has bound to the name, if that comes before the variables of the scope.
  Variable* find_bound(Name name) const {
    Binding* binding = bound_.get(name);
    const bool is_inner = binding != nullptr && binding->number >= context.outer_bindings;
    return is_inner ? &binding->variable : nullptr;
  }
  /// A binding that ranks behind the variables of the scope, but before the global ones.
  Variable* find_bound_outside(Name name) const {
    Binding* binding = context.rules_closed ? nullptr : bound_.get(name);
    return binding != nullptr ? &binding->variable : nullptr;
  }
  std::size_t binding_count() const { return bindings_.size(); }

  /// Gives `name` a simple value that hides any other until the matching `unbind`.
  Variable& bind(Name name, std::string value);
  void unbind(std::size_t count);
  /// `$(0)`, `$(1)` and so on.
  Name argument_name(std::size_t index);
  std::size_t bound_arguments = 0;
  /// Counts the bytes that function arguments hold, against the limit.
  std::size_t pending_bytes = 0;
  /// The variable whose value is being expanded, if any.
  const Variable* innermost_variable() const {
    return innermost_ != nullptr ? innermost_->variable : nullptr;
  }
  /// The innermost variable, and all whose expansion has led to it.
  std::vector<const Variable*> variables_under_way() const;

  /// When speculating, notes `what` as deferred and returns true.
  bool defers(Deferred what) const;
  /// The same for a function that only looks at files.
  bool defers_looking(Deferred what) const {
    return context.speculation != nullptr && !context.speculation->may_look && defers(what);
  }
  /// Prints a message that the makefile asks for. `what` is noted if it has to be deferred.
  void say(Message message, Deferred what);
  void warn(Location location, std::string text);
  Location error_location() const { return context.definition ? context.definition : context.line; }
  [[noreturn]] void fail(const std::string& message) const;
  void check_size(std::size_t bytes) const {
    if (bytes > kMaxValueBytes) fail_too_long();
  }

  /// Set while an environment is being built.
  ExportedShells* exported_shells = nullptr;
  /// Whether the environment that is being built is for a `$(shell)` call.
  bool exports_to_shell = false;

 private:
  struct Binding {
    Variable variable;
    Binding* hidden = nullptr;
    std::size_t number = 0;
  };
  struct Expansion {
    const Variable* variable = nullptr;
    const Expansion* outer = nullptr;
  };
  struct Found {
    Variable* variable = nullptr;
    const Scope* scope = nullptr;
    bool inherited = false;
  };

  [[noreturn]] void fail_too_long() const;
  Found search(Name name, const Scope* scope, bool inherited);
  Found search_scopes(Name name, const Scope* scope, bool inherited) const;
  Found locate(Name name);
  Variable* find_global(Name name);
  bool is_automatic(Name name) const;
  void append_value(const Found& found, std::string& out);
  /// The value of a target's `+=`: all that `last` appends to, and then its own.
  void append_additions(Variable& variable, const Found& last, std::string& out);
  void expand_reference(std::string_view reference, std::string& out);

  std::deque<Binding> bindings_;
  NameMap<Binding*> bound_;
  std::vector<Name> argument_names_;
  std::vector<std::vector<Term>> spare_terms_;
  Variable automatic_;
  const Expansion* innermost_ = nullptr;
  std::size_t depth_ = 0;
};

const FunctionSignature* find_function(std::string_view name);

}  // namespace mk2ninja
