#include "mk2ninja/make/graph/rule_index.h"

#include <unordered_set>

#include "mk2ninja/base/text.h"
#include "mk2ninja/make/eval/builtins.h"

namespace mk2ninja {

namespace {

/// The recipe of a suffix rule such as `.c.o`, or null if there is no such rule.
const Recipe* suffix_recipe(Evaluator& evaluator, Name name,
                            const NameMap<const BuiltinSuffixRule*>& builtins) {
  Database& database = evaluator.database;
  const Target* target = database.find_target(name);
  const BuiltinSuffixRule* builtin = builtins.get(name);
  const Recipe* recipe = target != nullptr ? target->recipe() : nullptr;
  if (recipe == nullptr && builtin != nullptr) {
    recipe = &database.add_recipe({}, std::string(builtin->recipe));
  }
  return recipe;
}

}  // namespace

RuleIndex::RuleIndex(Evaluator& evaluator) {
  for (const PatternRule* source : rules_in_order(evaluator)) {
    const bool cancels =
        source->recipe == nullptr && (!source->prerequisites.empty() || !source->deferred.empty());
    if (cancels) continue;
    ImplicitRule& rule = rules_.emplace_back(ImplicitRule{source});
    for (const NamedPrerequisite& prerequisite : source->prerequisites) {
      // Here a backslash does not quote the percent sign.
      const std::string_view text = prerequisite.name.text();
      const std::size_t percent = text.find('%');
      rule.prerequisites.push_back(
          percent == kNotFound ? Pattern::literal(text)
                               : Pattern(text.substr(0, percent), text.substr(percent + 1)));
    }
    rule.matches_anything =
        std::any_of(source->targets.begin(), source->targets.end(),
                    [](const Pattern& each) { return each.matches_anything(); });
  }
}

std::vector<const PatternRule*> RuleIndex::rules_in_order(Evaluator& evaluator) {
  std::vector<const PatternRule*> order;
  std::unordered_set<std::string> seen;
  const std::vector<PatternRule>& written = evaluator.database.pattern_rules;
  for (auto rule = written.rbegin(); rule != written.rend(); ++rule) {
    if (seen.insert(rule->signature()).second) order.push_back(&*rule);
  }
  std::reverse(order.begin(), order.end());
  convert_suffix_rules(evaluator);
  if (!evaluator.options.no_builtin_rules) add_builtin_patterns(evaluator.database);
  for (const PatternRule& rule : made_) {
    if (seen.insert(rule.signature()).second) order.push_back(&rule);
  }
  return order;
}

void RuleIndex::convert_suffix_rules(Evaluator& evaluator) {
  const Database& database = evaluator.database;
  NameMap<const BuiltinSuffixRule*> builtins;
  if (!evaluator.options.no_builtin_rules && !database.suffixes.empty()) {
    for (const BuiltinSuffixRule& rule : builtin_suffix_rules()) builtins[Name(rule.name)] = &rule;
  }
  std::string pair;
  for (const Name from : database.suffixes) {
    const auto add = [&](Pattern target, const Recipe* recipe) {
      made_.push_back({.targets = {std::move(target)},
                       .prerequisites = {{Name(concat("%", from.text()))}},
                       .recipe = recipe});
    };
    made_.push_back({.targets = {Pattern("", from.text())}});
    if (const Recipe* recipe = suffix_recipe(evaluator, from, builtins)) {
      add(Pattern("", ""), recipe);
    }
    for (const Name to : database.suffixes) {
      const Name name = Name::find(pair.assign(from.text()).append(to.text()));
      const Recipe* recipe =
          from != to && name ? suffix_recipe(evaluator, name, builtins) : nullptr;
      if (recipe == nullptr) continue;
      if (!database.special(pair).value_or(std::vector<Name>{}).empty()) {
        if (database.modes.posix) continue;
        evaluator.warn(recipe->location,
                       "warning: ignoring prerequisites on suffix rule definition");
      }
      if (to.text() == ".a") add(Pattern("(", ".o)"), recipe);
      add(Pattern("", to.text()), recipe);
    }
  }
}

void RuleIndex::add_builtin_patterns(Database& database) {
  for (const BuiltinPatternRule& builtin : builtin_pattern_rules()) {
    PatternRule& rule = made_.emplace_back(
        PatternRule{.targets = {Pattern(builtin.target)}, .terminal = builtin.terminal});
    rule.recipe = &database.add_recipe({}, std::string(builtin.recipe));
    for (const std::string_view word : Words(builtin.prerequisites)) {
      rule.prerequisites.push_back({Name(word)});
    }
  }
}

std::span<const RuleIndex::Entry> RuleIndex::ending_in(char last) {
  auto& entries = by_last_byte_[static_cast<unsigned char>(last)];
  if (entries) return *entries;
  entries.emplace();
  for (ImplicitRule& rule : rules_) {
    for (const Pattern& target : rule.source->targets) {
      if (!target.suffix().empty() && target.suffix().back() != last) continue;
      entries->push_back(
          {&rule, &target, contains(target.prefix(), '/') || contains(target.suffix(), '/')});
    }
  }
  return *entries;
}

}  // namespace mk2ninja
