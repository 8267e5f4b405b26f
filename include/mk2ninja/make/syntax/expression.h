// Text with `$` references, parsed once into a tree that is stored flat.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/name.h"

namespace mk2ninja {

/// What the parser must know about a function. The evaluator's table has the rest.
struct FunctionSignature {
  std::string_view name;
  std::uint8_t min_arguments = 0;
  std::uint8_t max_arguments = 0;  ///< 0 is no limit. The last argument takes any further commas.
};
using FunctionLookup = const FunctionSignature* (*)(std::string_view name);

/// One node. Its descendants follow it directly.
struct Term {
  enum class Kind : std::uint8_t {
    literal,
    variable,  ///< `$(name)`
    computed,  ///< The children give the text of a reference, which may be `name:from=to`.
    call,      ///< Each child is an argument.
    argument,
    // Make complains only when it expands malformed text, so these wait in the tree.
    unterminated_reference,
    unterminated_call,  ///< `text` is the missing bracket.
    too_deep,
  };
  Kind kind = Kind::literal;
  std::uint32_t size = 1;  ///< Of the subtree, this term included.
  Name name;
  std::string_view text;
  const FunctionSignature* function = nullptr;

  std::span<const Term> descendants() const { return {this + 1, size - 1}; }
};

/// Appends the terms of `text`, which they point into.
void parse_expression(std::string_view text, FunctionLookup functions, std::vector<Term>& terms);

/// Terms together with the text that they point into.
class Expression {
 public:
  Expression(std::string text, FunctionLookup functions) : text_(std::move(text)) {
    parse_expression(text_, functions, terms_);
  }
  Expression(const Expression&) = delete;
  Expression& operator=(const Expression&) = delete;

  const std::string& text() const { return text_; }
  std::span<const Term> terms() const { return terms_; }

 private:
  std::string text_;
  std::vector<Term> terms_;
};

/// The position after the reference whose `$` is at `dollar`, or the end of the text.
std::size_t skip_reference(std::string_view text, std::size_t dollar);

}  // namespace mk2ninja
