#include "mk2ninja/make/graph/rule_index.h"

#include <unordered_set>

#include "mk2ninja/base/scoped.h"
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

constexpr std::size_t kMostSteps = 3000;

std::string escape_wildcards(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (contains("*?[\\", c)) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

/// A wildcard that covers a shape. Similar shapes share one, to keep the record of them short.
std::string covering_wildcard(std::string_view prefix, std::string_view suffix,
                              std::string_view family, bool many) {
  if (prefix == "s.") return "s.*";
  if (suffix.ends_with(",v")) return "*,v";
  if (many && suffix.starts_with(concat(family, "."))) {
    return concat("*", escape_wildcards(family), ".*");
  }
  return concat(escape_wildcards(prefix), "*", escape_wildcards(suffix));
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
    rule.matches_anything = std::ranges::any_of(
        source->targets, [](const Pattern& each) { return each.matches_anything(); });
  }
}

std::vector<const PatternRule*> RuleIndex::rules_in_order(Evaluator& evaluator) {
  std::vector<const PatternRule*> order;
  std::unordered_set<std::string> seen;
  const std::vector<PatternRule>& written = evaluator.database.pattern_rules;
  for (auto rule = written.rbegin(); rule != written.rend(); ++rule) {
    if (seen.insert(rule->signature()).second) order.push_back(&*rule);
  }
  std::ranges::reverse(order);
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

bool SearchFilter::must_fail(std::string_view name) {
  const std::string_view suffix = suffix_of(name);
  const std::string_view directory = directory_part(name);
  const std::string_view stem = without_suffix(file_part(name));
  if (suffix.empty() || stem.empty() || name.ends_with(')')) return false;
  // No recorded wildcard covers a hidden file.
  if (stem.starts_with('.') && evaluator_.observer.is_recording()) return false;
  Family& family = family_of(suffix);
  if (family.steps > kMostSteps) return false;
  for (const Doubt& doubt : family.doubts) {
    const std::string_view candidate = spell(doubt.shape, directory, stem);
    if (doubt.entry->target->matches(doubt.entry->has_slash ? candidate : file_part(candidate))) {
      return false;
    }
  }
  learn_mentioned_names();
  const SuffixInDirectory* place = prepare(family, directory);
  if (place == nullptr) return false;
  return std::ranges::none_of(place->shapes, [&](const Shape* shape) {
    if (!may_exist(*shape)) return false;
    const std::string_view candidate = spell(*shape, directory, stem);
    const Name known = Name::find(candidate);
    return graph_.marks(known).mentioned || graph_.find(known) != nullptr ||
           finder_.exists(candidate) || finder_.search(candidate);
  });
}

std::string_view SearchFilter::spell(const Shape& shape, std::string_view directory,
                                     std::string_view stem) {
  return spelled_.assign(directory)
      .append(shape.subdirectory)
      .append(shape.prefix)
      .append(stem)
      .append(shape.suffix);
}

bool SearchFilter::may_exist(const Shape& shape) const {
  const auto could_be_in = [&shape](const NameEndings& endings) {
    return (shape.suffix.empty() || endings.may_have(shape.suffix_key)) &&
           (shape.prefix.empty() || endings.may_have(shape.prefix_key));
  };
  return could_be_in(evaluator_.observer.directories().endings()) || could_be_in(mentioned_);
}

SearchFilter::Family& SearchFilter::family_of(std::string_view suffix) {
  const auto [entry, added] = families_.try_emplace(Name(suffix));
  if (added) {
    entry->second.suffix = suffix;
    explore({.suffix = std::string(suffix)}, false, entry->second);
  }
  return entry->second;
}

void SearchFilter::explore(const Shape& shape, bool in_chain, Family& family) {
  if (shape.suffix.empty()) family.steps = kMostSteps + 1;  // Any rule at all could match.
  if (++family.steps > kMostSteps) return;
  const auto entries = rules_.ending_in(shape.suffix.back());
  const auto surely_matches = [&shape](const RuleIndex::Entry& entry) {
    return entry.target->prefix().empty() && shape.suffix.ends_with(entry.target->suffix());
  };
  const bool has_known_kind = std::ranges::any_of(entries, [&](const RuleIndex::Entry& entry) {
    return !entry.rule->in_use && !entry.target->matches_anything() && surely_matches(entry);
  });
  for (const RuleIndex::Entry& entry : entries) {
    const ImplicitRule& rule = *entry.rule;
    const bool barred =
        (has_known_kind && rule.matches_anything) || (in_chain && entry.target->matches_anything());
    if (rule.in_use || rule.is_marker() || (barred && !rule.source->terminal)) continue;
    if (surely_matches(entry)) {
      follow(shape, entry, family);
    } else if (shape.suffix.ends_with(entry.target->suffix()) ||
               entry.target->suffix().ends_with(shape.suffix)) {
      family.doubts.push_back({shape, &entry});
    }
  }
}

// A rule needs all of its prerequisites, so it is enough to follow one.
void SearchFilter::follow(const Shape& shape, const RuleIndex::Entry& entry, Family& family) {
  ImplicitRule& rule = *entry.rule;
  const auto prerequisite = std::ranges::find_if(rule.prerequisites, [](const Pattern& each) {
    return each.has_percent() && !contains(each.suffix(), '/') && !each.suffix().ends_with(')') &&
           !has_wildcard(each.prefix()) && !has_wildcard(each.suffix());
  });
  if (prerequisite == rule.prerequisites.end()) return family.doubts.push_back({shape, &entry});
  const std::string_view kept =
      std::string_view(shape.suffix).substr(0, shape.suffix.size() - entry.target->suffix().size());
  Shape source{concat(shape.subdirectory, directory_part(prerequisite->prefix())),
               concat(file_part(prerequisite->prefix()), shape.prefix),
               concat(kept, prerequisite->suffix())};
  source.prefix_key = NameEndings::prefix_key(source.prefix);
  source.suffix_key = NameEndings::suffix_key(source.suffix);
  if (!has(family.sources, source)) family.sources.push_back(source);
  if (rule.source->terminal) return;
  const ScopedValue in_use(rule.in_use, true);
  explore(source, true, family);
}

// The cache knows the endings of names only in directories that have been listed, so this lists
// all in which a source could be. It returns null if one of them is too costly to list.
const SearchFilter::SuffixInDirectory* SearchFilter::prepare(Family& family,
                                                             std::string_view directory) {
  SuffixInDirectory& place = family.places[Name(directory)];
  const std::uint32_t generation = evaluator_.observer.directories().generation();
  if (place.generation == generation) return &place;
  Strings roots{std::string(directory)};
  for (const SearchPath& path : finder_.paths()) {
    if (directory.starts_with('/')) break;
    for (const std::string& each : path.directories) roots.push_back(concat(each, "/", directory));
  }
  place.shapes.clear();
  std::vector<std::pair<std::string_view, bool>> subdirectories;
  for (const Shape& shape : family.sources) {
    auto known = std::ranges::find_if(
        subdirectories, [&](const auto& each) { return each.first == shape.subdirectory; });
    if (known == subdirectories.end()) {
      bool present = shape.subdirectory.empty() ||
                     mentioned_directories_.may_have(NameEndings::suffix_key(shape.subdirectory));
      for (const std::string& root : roots) {
        if (!list(family, root, shape.subdirectory, present)) return nullptr;
      }
      known = subdirectories.emplace(subdirectories.end(), shape.subdirectory, present);
    }
    if (known->second) place.shapes.push_back(&shape);
  }
  place.generation = generation;
  return &place;
}

bool SearchFilter::list(const Family& family, const std::string& directory,
                        std::string_view subdirectory, bool& present) {
  constexpr std::size_t kManyShapes = 40;
  Observer& observer = evaluator_.observer;
  const std::string path = concat(directory, subdirectory);
  const Name name(parent_directory(path));
  if (!subdirectory.empty() && !observer.exists(name.text())) return true;
  present = true;
  if (observer.directories().list_if_cheap(name) == nullptr) return false;
  if (!observer.is_recording()) return true;
  for (const Shape& shape : family.sources) {
    if (shape.subdirectory != subdirectory) continue;
    observer.note_wildcard(name, covering_wildcard(shape.prefix, shape.suffix, family.suffix,
                                                   family.sources.size() > kManyShapes));
  }
  return true;
}

void SearchFilter::learn_mentioned_names() {
  const auto learn = [this](Name name) {
    mentioned_.add(file_part(name.text()));
    mentioned_directories_.add(directory_part(name.text()));
  };
  const std::vector<Name>& names = evaluator_.database.mentioned();
  for (; names_learned_ < names.size(); ++names_learned_) learn(names[names_learned_]);
  for (; nodes_learned_ < graph_.nodes().size(); ++nodes_learned_) {
    const Node& node = graph_.nodes()[nodes_learned_];
    if (!evaluator_.database.marks(node.name).mentioned) learn(node.name);
  }
}

}  // namespace mk2ninja
