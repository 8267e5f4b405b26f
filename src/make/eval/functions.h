// What the built-in functions share. Each family has a table in a file of its own.
#pragma once

#include <span>
#include <string>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// One call of a function.
struct Call {
  Evaluator& evaluator;
  std::string& out;
  /// The expanded arguments, which a lazy function must not use.
  std::span<std::string> arguments;
  /// The arguments as they are written, from which a lazy function chooses what to expand.
  std::span<const Term* const> terms;

  void expand(std::size_t index, std::string& into) const {
    evaluator.expand(terms[index]->descendants(), into);
  }
  std::string expanded(std::size_t index) const {
    std::string text;
    expand(index, text);
    return text;
  }
};

/// A row of a family's table: the name, the fewest and most arguments, and what to run.
struct Function : FunctionSignature {
  void (*run)(const Call&);
  bool lazy = false;  ///< It expands its own arguments, as `$(if)` does.
};

std::span<const Function> text_functions();
std::span<const Function> control_functions();
std::span<const Function> effect_functions();

void call_function(Evaluator& evaluator, const Term& term, std::string& out);
/// For `$(call)` of a built-in function's name.
void call_function(Evaluator& evaluator, const Function& function, std::span<std::string> arguments,
                   std::string& out);
/// Fails if adding `bytes` to each word of `list` would pass the limit for one value.
void check_growth(const Evaluator& evaluator, std::string_view list, std::size_t bytes);

}  // namespace mk2ninja
