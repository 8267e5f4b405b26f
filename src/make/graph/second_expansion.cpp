#include "mk2ninja/make/graph/second_expansion.h"

#include "mk2ninja/make/eval/file_names.h"
#include "mk2ninja/make/graph/recipe.h"

namespace mk2ninja {

namespace {

/// Puts `reference` for the first `%` of each word. A reference, not the stem itself, so that a `$`
/// in the stem is not expanded.
std::string with_stem_references(std::string_view text, std::string_view reference) {
  std::string result;
  bool replaced = false;
  for (const char c : text) {
    if (c == '%' && !replaced) {
      result += reference;
      replaced = true;
    } else {
      result += c;
      if (is_space(c)) replaced = false;
    }
  }
  return result;
}

std::string_view take_word_with_references(std::string_view& text) {
  text = trim_left(text);
  std::size_t end = text.starts_with('|') ? 1 : 0;
  while (!text.starts_with('|') && end < text.size() && !is_blank(text[end]) && text[end] != '|') {
    end = text[end] == '$' ? skip_reference(text, end)
                           : std::min(text.size(), end + (text[end] == '\\' ? 2 : 1));
  }
  const std::string_view word = text.substr(0, end);
  text.remove_prefix(end);
  return word;
}

}  // namespace

std::vector<NamedPrerequisite> expand_clause(Evaluator& evaluator, const Scope* scope,
                                             const Node& node, std::span<const Prerequisite> known,
                                             const Clause& clause) {
  Automatics automatics(evaluator, node, known, (clause.stem ? clause.stem : node.stem).text());
  const InRecipe in_recipe(evaluator, scope, automatics,
                           node.recipe != nullptr ? node.recipe->location : Location{});
  const std::string text =
      clause.is_static ? with_stem_references(clause.deferred, "$*") : std::string(clause.deferred);
  return parse_prerequisites(evaluator, evaluator.expand(text));
}

std::vector<PatternPrerequisite> PatternExpansion::next_word(Evaluator& evaluator,
                                                             const Scope* scope, const Node& node) {
  const std::string whole_stem = concat(directory_, stem_);
  Automatics automatics(evaluator, node, node.prerequisites, whole_stem);
  const InRecipe in_recipe(evaluator, scope, automatics);
  const std::string_view word = take_word_with_references(rest_);
  const bool from_stem = contains(word, '%');
  const std::string text =
      evaluator.expand(with_stem_references(word, directory_.empty() ? "$*" : "$(*F)"));
  waits_ |= trim(text) == ".WAIT";
  std::vector<PatternPrerequisite> result;
  for (NamedPrerequisite each : parse_prerequisites(evaluator, text)) {
    if (from_stem && !directory_.empty()) each.name = Name(concat(directory_, each.name.text()));
    each.order_only |= order_only_;
    each.waits |= std::exchange(waits_, false);
    result.push_back({each, from_stem});
  }
  order_only_ |= contains(text, '|');
  return result;
}

}  // namespace mk2ninja
