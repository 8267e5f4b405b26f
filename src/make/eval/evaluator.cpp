#include "mk2ninja/make/eval/evaluator.h"

#include "functions.h"
#include "mk2ninja/base/scoped.h"

namespace mk2ninja {
namespace {

/// Such a variable may be undefined without the makefile being at fault.
bool is_makes_own(std::string_view name) {
  return is_one_of(
      name, {"MAKECMDGOALS", "MAKE_RESTARTS", "MAKE_TERMOUT", "MAKE_TERMERR", "MAKEOVERRIDES",
             ".DEFAULT", "-*-command-variables-*-", "-*-eval-flags-*-", "VPATH", "GPATH"});
}

Variable* unless_hidden(Variable* variable, bool inherited) {
  return variable != nullptr && inherited && variable->is_private ? nullptr : variable;
}

}  // namespace

std::string_view spelling_of(Deferred deferred) {
  // clang-format off
  switch (deferred) {
    case Deferred::nothing:             break;
    case Deferred::shell:               return "$(shell)";
    case Deferred::file:                return "$(file)";
    case Deferred::eval:                return "$(eval)";
    case Deferred::error:               return "$(error)";
    case Deferred::info:                return "$(info)";
    case Deferred::warning:             return "$(warning)";
    case Deferred::undefined_variable:  return "an undefined variable";
    case Deferred::wildcard:            return "$(wildcard)";
    case Deferred::realpath:            return "$(realpath)";
    case Deferred::variable_names:      return "$(.VARIABLES)";
    case Deferred::newer_prerequisites: return "$?";
  }
  // clang-format on
  return {};
}

Evaluator::Evaluator(Database& database, MakeOptions& options, Observer& observer,
                     const Environment& environment, int level)
    : database(database),
      options(options),
      observer(observer),
      environment(environment),
      level(level) {
  database.variables.set_environment(environment);
}

std::string Evaluator::expand(std::string_view text) {
  std::string out;
  expand(text, out);
  return out;
}

void Evaluator::expand(std::string_view text, std::string& out) {
  if (!contains(text, '$')) {
    out += text;
    return;
  }
  std::vector<Term> terms;
  if (!spare_terms_.empty()) {
    terms = std::move(spare_terms_.back());
    spare_terms_.pop_back();
    terms.clear();
  }
  parse_expression(text, find_function, terms);
  expand(terms, out);
  spare_terms_.push_back(std::move(terms));
}

void Evaluator::expand(std::span<const Term> terms, std::string& out) {
  const ScopedValue depth(depth_, depth_ + 1);
  LargeStack::check_room();
  if (depth_ > kMaxExpansionDepth) {
    fail(concat("functions and variables nested more than ", std::to_string(kMaxExpansionDepth),
                " deep"));
  }
  for (std::size_t at = 0; at < terms.size(); at += terms[at].size) {
    const Term& term = terms[at];
    switch (term.kind) {
      case Term::Kind::literal:
        out += term.text;
        break;
      case Term::Kind::variable:
        expand_variable(term.name, out);
        break;
      case Term::Kind::computed: {
        std::string reference;
        expand(term.descendants(), reference);
        expand_reference(reference, out);
        break;
      }
      case Term::Kind::call:
        call_function(*this, term, out);
        break;
      case Term::Kind::argument:
        expand(term.descendants(), out);
        break;
      case Term::Kind::unterminated_reference:
        fail("unterminated variable reference");
      case Term::Kind::unterminated_call:
        fail(concat("unterminated call to function '", term.function->name, "': missing '",
                    term.text, "'"));
      case Term::Kind::too_deep:
        fail(concat("references nested more than ", std::to_string(kMaxReferenceNesting), " deep"));
    }
    check_size(out.size());
  }
}

void Evaluator::expand_reference(std::string_view reference, std::string& out) {
  const std::size_t colon = reference.find(':');
  const std::size_t equals = reference.find('=', colon);
  if (equals == kNotFound) return expand_variable(Name(reference), out);
  const Name name(reference.substr(0, colon));
  if (!is_automatic(name) && is_empty_addition(locate(name).variable)) return;
  std::string value;
  expand_variable(name, value);
  const Pattern from(reference.substr(colon + 1, equals - colon - 1));
  const std::string_view to = reference.substr(equals + 1);
  check_growth(*this, value, to.size());
  if (from.has_percent()) return substitute_words(from, Pattern(to), value, out);
  substitute_words(Pattern("", from.prefix()), Pattern("", to), value, out);
}

void Evaluator::expand_variable(Name name, std::string& out) {
  if (is_automatic(name)) return context.automatic->append(name.text()[0], out);
  if (const Found found = locate(name); found.variable != nullptr) return append_value(found, out);
  if (options.warn_undefined && !is_makes_own(name.text())) {
    say({Stream::err, context.line, concat("warning: undefined variable '", name.text(), "'")},
        Deferred::undefined_variable);
  }
}

std::string Evaluator::value_of(Name name) {
  std::string value;
  if (const Found found = locate(name); found.variable != nullptr) append_value(found, value);
  return value;
}

std::string Evaluator::value_of(Variable& variable) {
  // That notes that the variable is read.
  if (context.speculation != nullptr || context.uses != nullptr) locate(variable.name);
  std::string value;
  if (variable.appends && variable.recursive && !variable.expanding) {
    append_additions(variable, locate(variable.name), value);
  } else {
    append_value({&variable}, value);
  }
  return value;
}

void Evaluator::append_value(const Found& found, std::string& out) {
  Variable& variable = *found.variable;
  if (variable.expanding && variable.recursive) {
    // An exported variable that calls $(shell) would need its own value for the environment.
    if (exports_to_shell) {
      out += environment.get(variable.name.text());
      return;
    }
    throw Error(
        variable.location ? variable.location : error_location(),
        concat("Recursive variable '", variable.name.text(), "' references itself (eventually)"));
  }
  if (!variable.appends || !variable.recursive) return expand_body(variable, out);
  append_additions(variable, found, out);
}

void Evaluator::append_additions(Variable& variable, const Found& last, std::string& out) {
  const ScopedValue expanding(variable.expanding, true);
  // A pattern's `:=` after its `+=` leaves a simple variable that still appends here.
  if (last.variable->appends && last.scope != nullptr) {
    const std::size_t start = out.size();
    const Found outer =
        search(variable.name, last.scope->outer, last.inherited || last.scope->outer_is_inherited);
    if (outer.variable != nullptr) append_additions(variable, outer, out);
    if (out.size() > start) out += ' ';
  }
  expand_body(*last.variable, out);
}

void Evaluator::expand_body(Variable& variable, std::string& out) {
  if (!variable.recursive || (!variable.parsed && !contains(variable.value, '$'))) {
    out += variable.value;
    return;
  }
  if (!variable.parsed) {
    variable.parsed = std::make_shared<const Expression>(variable.value, find_function);
  }
  const std::shared_ptr<const Expression> body = variable.parsed;
  const ScopedValue expanding(variable.expanding, true);
  const Expansion expansion{&variable, innermost_};
  const ScopedValue innermost(innermost_, &expansion);
  const ScopedValue definition(context.definition,
                               variable.location ? variable.location : context.definition);
  const ScopedValue line(context.line, context.line ? context.line : variable.location);
  expand(body->terms(), out);
}

std::vector<const Variable*> Evaluator::variables_under_way() const {
  std::vector<const Variable*> variables;
  for (const Expansion* each = innermost_; each != nullptr; each = each->outer) {
    variables.push_back(each->variable);
  }
  return variables;
}

bool Evaluator::is_automatic(Name name) const {
  static constexpr ByteSet kAutomatic("@<^+?*%|");
  return context.automatic != nullptr && name.text().size() == 1 &&
         kAutomatic.has(name.text()[0]) && find_bound(name) == nullptr;
}

Variable* Evaluator::find(Name name) {
  if (!is_automatic(name)) return locate(name).variable;
  automatic_ = {.name = name, .origin = Origin::automatic, .recursive = false};
  context.automatic->append(name.text()[0], automatic_.value);
  return &automatic_;
}

Evaluator::Found Evaluator::locate(Name name) {
  if (Variable* bound = find_bound(name)) return {bound};
  if (Speculation* speculation = context.speculation) {
    speculation->mentions_make |= name == names.make;
    speculation->reads_goals |= name == names.goals;
    speculation->reads_flags |= name == names.makeflags || name == names.old_flags;
    if (speculation->reads != nullptr && !has(speculation->assigned, name)) {
      speculation->reads->push_back(name);
    }
  }
  if (context.uses != nullptr && !has(context.uses->set, name)) context.uses->read.push_back(name);
  return search(name, context.scope, false);
}

Variable* Evaluator::find_unread(Name name) {
  if (Variable* bound = find_bound(name)) return bound;
  const Found found = search_scopes(name, context.scope, false);
  if (found.variable != nullptr) return found.variable;
  return unless_hidden(database.variables.find_unread(name), found.inherited);
}

Evaluator::Found Evaluator::search_scopes(Name name, const Scope* scope, bool inherited) const {
  for (; scope != nullptr; scope = scope->outer) {
    Variable* variable = scope->variables != nullptr ? scope->variables->find(name) : nullptr;
    if (unless_hidden(variable, inherited) != nullptr) return {variable, scope, inherited};
    inherited |= scope->outer_is_inherited;
  }
  return {unless_hidden(find_bound_outside(name), inherited), nullptr, inherited};
}

Evaluator::Found Evaluator::search(Name name, const Scope* scope, bool inherited) {
  const Found found = search_scopes(name, scope, inherited);
  if (found.variable != nullptr) return found;
  return {unless_hidden(find_global(name), found.inherited)};
}

Variable* Evaluator::find_global(Name name) {
  Variable* variable = database.variables.find(name);
  if (name == names.goals && !context.rules_closed) database.modes.read_goals = true;
  if (name == names.restarts && !context.rules_closed) database.modes.read_restarts = true;
  if (name != names.variables || variable == nullptr || defers(Deferred::variable_names)) {
    return variable;
  }
  database.modes.listed_variables = true;
  std::string list;
  WordWriter writer(list);
  for (const Name known : database.variables.names()) {
    if (database.variables.peek(known) != nullptr) writer.add(known.text());
  }
  for (const auto& [spelling, value] : environment.entries()) {
    const Name key = Name::find(spelling);
    if (database.variables.peek(key) == nullptr &&
        database.variables.use_of(key) == GlobalVariables::Use::none) {
      writer.add(spelling);
    }
  }
  variable->set_value(std::move(list));
  return variable;
}

Variable& Evaluator::bind(Name name, std::string value) {
  Binding& binding = bindings_.emplace_back(Binding{
      {.name = name, .origin = Origin::automatic, .recursive = false, .value = std::move(value)},
      bound_.get(name),
      bindings_.size()});
  bound_[name] = &binding;
  return binding.variable;
}

void Evaluator::unbind(std::size_t count) {
  for (; count > 0; --count) {
    bound_[bindings_.back().variable.name] = bindings_.back().hidden;
    bindings_.pop_back();
  }
}

Name Evaluator::argument_name(std::size_t index) {
  while (argument_names_.size() <= index) {
    argument_names_.emplace_back(std::to_string(argument_names_.size()));
  }
  return argument_names_[index];
}

bool Evaluator::defers(Deferred what) const {
  if (context.speculation == nullptr) return false;
  if (context.speculation->is_exact()) context.speculation->deferred = what;
  return true;
}

void Evaluator::say(Message message, Deferred what) {
  if (context.speculation != nullptr && context.speculation->messages != nullptr) {
    return context.speculation->messages->push_back(std::move(message));
  }
  if (defers(what)) return;
  if (message.stream == Stream::err) return warn(message.location, std::move(message.text));
  Effect effect{.kind = Effect::Kind::print, .text = std::move(message.text)};
  observer.perform(effect);
}

void Evaluator::warn(Location location, std::string text) {
  Effect effect{.kind = Effect::Kind::warn, .location = location, .text = std::move(text)};
  observer.perform(effect);
}

void Evaluator::fail(const std::string& message) const { throw Error(error_location(), message); }

void Evaluator::fail_too_long() const {
  fail(concat("a value is longer than ", std::to_string(kMaxValueBytes >> 20), " MiB"));
}

}  // namespace mk2ninja
