#include "mk2ninja/make/graph/search_filter.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"

namespace mk2ninja {

namespace {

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
  return std::none_of(place->shapes.begin(), place->shapes.end(), [&](const Shape* shape) {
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
  const bool has_known_kind =
      std::any_of(entries.begin(), entries.end(), [&](const RuleIndex::Entry& entry) {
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
  const auto prerequisite =
      std::find_if(rule.prerequisites.begin(), rule.prerequisites.end(), [](const Pattern& each) {
        return each.has_percent() && !contains(each.suffix(), '/') &&
               !each.suffix().ends_with(')') && !has_wildcard(each.prefix()) &&
               !has_wildcard(each.suffix());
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
    auto known = std::find_if(subdirectories.begin(), subdirectories.end(),
                              [&](const auto& each) { return each.first == shape.subdirectory; });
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
