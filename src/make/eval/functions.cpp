#include "functions.h"

#include <array>

#include "mk2ninja/base/scoped.h"

namespace mk2ninja {

namespace {

/// A list that needs no allocation for the usual few arguments.
template <typename T>
class Arguments {
 public:
  explicit Arguments(std::size_t count) : many_(count > kFew ? count : 0), count_(count) {}
  std::span<T> all() { return {count_ > kFew ? many_.data() : few_.data(), count_}; }

 private:
  static constexpr std::size_t kFew = 4;
  std::array<T, kFew> few_{};
  std::vector<T> many_;
  std::size_t count_;
};

void check_count(const Evaluator& evaluator, const Function& function, std::size_t count) {
  if (count >= function.min_arguments) return;
  evaluator.fail(concat("insufficient number of arguments (", std::to_string(count),
                        ") to function '", function.name, "'"));
}

}  // namespace

const FunctionSignature* find_function(std::string_view name) {
  static const auto by_initial = [] {
    std::array<std::vector<const Function*>, 32> table;
    for (const auto family : {text_functions(), control_functions(), effect_functions()}) {
      for (const Function& function : family) table[function.name[0] & 31].push_back(&function);
    }
    return table;
  }();
  if (name.empty()) return nullptr;
  for (const Function* function : by_initial[name[0] & 31]) {
    if (function->name == name) return function;
  }
  return nullptr;
}

void call_function(Evaluator& evaluator, const Term& term, std::string& out) {
  const auto& function = static_cast<const Function&>(*term.function);
  const std::span<const Term> below = term.descendants();
  std::size_t count = 0;
  for (std::size_t at = 0; at < below.size(); at += below[at].size) ++count;
  Arguments<const Term*> terms(count);
  for (std::size_t at = 0, index = 0; at < below.size(); at += below[at].size) {
    terms.all()[index++] = &below[at];
  }

  Arguments<std::string> values(function.lazy ? 0 : count);
  const ScopedValue pending(evaluator.pending_bytes, evaluator.pending_bytes);
  for (std::size_t i = 0; i < values.all().size(); ++i) {
    evaluator.expand(terms.all()[i]->descendants(), values.all()[i]);
    if ((evaluator.pending_bytes += values.all()[i].size()) > kMaxPendingBytes) {
      evaluator.fail(concat("the arguments of nested calls are longer than ",
                            std::to_string(kMaxPendingBytes >> 20), " MiB"));
    }
  }
  check_count(evaluator, function, count);
  function.run({evaluator, out, values.all(), terms.all()});
}

void call_function(Evaluator& evaluator, const Function& function, std::span<std::string> arguments,
                   std::string& out) {
  check_count(evaluator, function, arguments.size());
  if (arguments.empty()) return;
  if (function.max_arguments != 0) {
    arguments = arguments.first(std::min<std::size_t>(arguments.size(), function.max_arguments));
  }
  // A function that expands its own arguments expands these a second time.
  std::vector<std::vector<Term>> trees(function.lazy ? arguments.size() : 0);
  std::vector<const Term*> terms;
  for (std::size_t i = 0; i < trees.size(); ++i) {
    trees[i].push_back({.kind = Term::Kind::argument, .text = arguments[i]});
    parse_expression(arguments[i], find_function, trees[i]);
    trees[i].front().size = static_cast<std::uint32_t>(trees[i].size());
    terms.push_back(trees[i].data());
  }
  function.run({evaluator, out, arguments, terms});
}

void check_growth(const Evaluator& evaluator, std::string_view list, std::size_t bytes) {
  if (list.size() * (bytes + 1) <= kMaxValueBytes) return;
  std::size_t total = 0;
  for ([[maybe_unused]] const std::string_view word : Words(list)) total += bytes;
  evaluator.check_size(total);
}

}  // namespace mk2ninja
