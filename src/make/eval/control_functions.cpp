// Conditions, loops, `$(call)`, and questions about variables.
#include "functions.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

namespace {

/// Expands an argument as a condition: white space around its text goes, but not that which the
/// expansion yields.
void expand_condition(const Call& call, std::size_t index, std::string& out) {
  const std::string_view written = call.terms[index]->text;
  const std::size_t leading = written.size() - trim_left(written).size();
  if (leading == written.size()) return;
  const std::size_t start = out.size();
  call.expand(index, out);
  const std::size_t trailing = written.size() - trim_right(written).size();
  out.resize(out.size() - std::min(trailing, out.size() - start));
  out.erase(start, leading);
}

void if_then_else(const Call& call) {
  const std::size_t start = call.out.size();
  expand_condition(call, 0, call.out);
  const std::size_t branch = call.out.size() > start ? 1 : 2;
  call.out.resize(start);
  if (branch < call.terms.size()) call.expand(branch, call.out);
}

template <bool StopsAtText>
void short_circuit(const Call& call) {
  const std::size_t start = call.out.size();
  for (std::size_t i = 0; i < call.terms.size(); ++i) {
    call.out.resize(start);
    expand_condition(call, i, call.out);
    if ((call.out.size() > start) == StopsAtText) return;
  }
}

/// An integer of any length.
struct Integer {
  bool negative = false;
  std::string digits;  // No leading zeros, so empty for zero.

  int compare(const Integer& other) const {
    if (negative != other.negative) return negative ? -1 : 1;
    const int magnitude = digits.size() != other.digits.size()
                              ? (digits.size() < other.digits.size() ? -1 : 1)
                              : digits.compare(other.digits);
    return negative ? -magnitude : magnitude;
  }
};

Integer integer_argument(const Call& call, std::size_t index) {
  const std::string text = call.expanded(index);
  std::string_view digits = trim(text);
  const std::string what =
      concat("non-numeric ", index == 0 ? "first" : "second", " argument to 'intcmp' function: ");
  if (digits.empty()) call.evaluator.fail(what + "empty value");
  const bool negative = digits[0] == '-';
  if (negative || digits[0] == '+') digits.remove_prefix(1);
  if (digits.empty() || !std::ranges::all_of(digits, is_digit)) {
    call.evaluator.fail(concat(what, "'", text, "'"));
  }
  while (digits.starts_with('0')) digits.remove_prefix(1);
  return {negative && !digits.empty(), std::string(digits)};
}

void intcmp(const Call& call) {
  const Integer left = integer_argument(call, 0);
  const int order = left.compare(integer_argument(call, 1));
  if (call.terms.size() == 2) {
    if (order == 0) {
      call.out += concat(left.negative ? "-" : "", left.digits.empty() ? "0" : left.digits);
    }
    return;
  }
  const std::size_t branch = order < 0 ? 2 : (order > 0 && call.terms.size() > 4 ? 4 : 3);
  if (branch < call.terms.size()) call.expand(branch, call.out);
}

void for_each_word(const Call& call) {
  const Name name(first_word(call.expanded(0)));
  const std::string list = call.expanded(1);
  const ScopedValue pending(call.evaluator.pending_bytes,
                            call.evaluator.pending_bytes + list.size());
  Variable& variable = call.evaluator.bind(name, {});
  const Defer unbind([&] { call.evaluator.unbind(1); });
  WordWriter writer(call.out);
  for (const std::string_view word : Words(list)) {
    variable.value = word;
    call.expand(2, writer.next());
  }
}

void let(const Call& call) {
  const std::string names = call.expanded(0);
  const std::string list = call.expanded(1);
  const ScopedValue pending(call.evaluator.pending_bytes,
                            call.evaluator.pending_bytes + 2 * list.size());
  std::size_t bound = 0;
  const Defer unbind([&] { call.evaluator.unbind(bound); });
  std::string_view values = list;
  for (std::string_view rest = trim(names); !rest.empty(); ++bound) {
    const Name name(take_word(rest));
    call.evaluator.bind(name, std::string(rest.empty() ? trim_left(values) : take_word(values)));
  }
  call.expand(2, call.out);
}

void call_variable(const Call& call) {
  Evaluator& evaluator = call.evaluator;
  if (const std::string_view name = trim(call.arguments[0]);
      name.size() != call.arguments[0].size()) {
    call.arguments[0] = std::string(name);
  }
  if (call.arguments[0].empty()) return;
  if (const FunctionSignature* builtin = find_function(call.arguments[0])) {
    return call_function(evaluator, static_cast<const Function&>(*builtin),
                         call.arguments.subspan(1), call.out);
  }
  const Name name(call.arguments[0]);
  // The arguments of an outer call must not show through.
  const ScopedValue outer(evaluator.bound_arguments,
                          std::max(evaluator.bound_arguments, call.arguments.size()));
  const std::size_t count = evaluator.bound_arguments;
  for (std::size_t i = 0; i < count; ++i) {
    evaluator.bind(evaluator.argument_name(i),
                   i < call.arguments.size() ? std::move(call.arguments[i]) : std::string());
  }
  const Defer unbind([&] { evaluator.unbind(count); });
  Variable* variable = evaluator.find(name);
  if (is_empty_addition(variable)) return;
  // A function may call itself, but not for the environment of a `$(shell)`.
  const bool keeps_old_value =
      variable != nullptr && variable->expanding && evaluator.exports_to_shell;
  if (variable == nullptr || variable->appends || keeps_old_value) {
    return evaluator.expand_variable(name, call.out);
  }
  evaluator.expand_body(*variable, call.out);
}

const Variable* named_variable(const Call& call) {
  return call.evaluator.find(Name(call.arguments[0]));
}

void value(const Call& call) {
  if (const Variable* variable = named_variable(call)) call.out += variable->value;
}

void origin(const Call& call) {
  const Variable* variable = named_variable(call);
  call.out += variable == nullptr ? "undefined" : origin_name(variable->origin);
}

void flavor(const Call& call) {
  const Variable* variable = named_variable(call);
  call.out += variable == nullptr ? "undefined" : (variable->recursive ? "recursive" : "simple");
}

constexpr Function kControlFunctions[] = {
    {{"if", 2, 3}, if_then_else, true},
    {{"or", 1, 0}, short_circuit<true>, true},
    {{"and", 1, 0}, short_circuit<false>, true},
    {{"intcmp", 2, 5}, intcmp, true},
    {{"foreach", 3, 3}, for_each_word, true},
    {{"let", 3, 3}, let, true},
    {{"call", 1, 0}, call_variable},
    {{"value", 0, 1}, value},
    {{"origin", 0, 1}, origin},
    {{"flavor", 0, 1}, flavor},
};

}  // namespace

std::span<const Function> control_functions() { return kControlFunctions; }

}  // namespace mk2ninja
