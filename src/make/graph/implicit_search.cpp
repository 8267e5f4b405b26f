#include "mk2ninja/make/graph/implicit_search.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/file_names.h"

namespace mk2ninja {

bool ImplicitSearch::apply_to(Node& node) {
  const std::string_view name = node.name.text();
  if (filter_.must_fail(name)) return false;

  if (!impossible_.empty()) impossible_ = {};
  std::unique_ptr<Match> match = search({name, &node});
  if (const auto member = as_archive_member(name); !match && member) {
    match = search({name.substr(member->archive.size()), &node});
  }
  if (match) apply(node, *match);
  return match != nullptr;
}

std::unique_ptr<ImplicitSearch::Match> ImplicitSearch::search(Attempt attempt) {
  std::vector<Candidate> candidates = candidates_for(attempt);
  for (const bool may_chain : {false, true}) {
    attempt.may_chain = may_chain;
    for (Candidate& candidate : candidates) {
      if (candidate.rejected || (may_chain && candidate.entry->rule->source->terminal)) continue;
      if (auto match = try_rule(attempt, candidate)) return match;
    }
  }
  if (attempt.lenient || !attempt.met_mentioned_file) return nullptr;
  attempt.lenient = true;
  return search(attempt);
}

std::vector<ImplicitSearch::Candidate> ImplicitSearch::candidates_for(const Attempt& attempt) {
  std::vector<Candidate> candidates;
  const std::string_view name = attempt.name;
  if (name.empty()) return candidates;
  // A slash at the very end belongs to the file part.
  const std::string_view directory =
      name.ends_with(')') ? "" : directory_part(name.substr(0, name.size() - 1));
  bool has_known_kind = false;
  for (const RuleIndex::Entry& entry : rules_.ending_in(name.back())) {
    const ImplicitRule& rule = *entry.rule;
    if (rule.in_use ||
        (attempt.node == nullptr && entry.target->matches_anything() && !rule.source->terminal)) {
      continue;
    }
    const std::string_view unseen = entry.has_slash ? "" : directory;
    const std::string_view seen = name.substr(unseen.size());
    if (!entry.target->matches(seen) || (unseen.empty() && entry.target->stem_of(seen).empty())) {
      continue;
    }
    has_known_kind |= !entry.target->matches_anything();
    if (!rule.is_marker()) candidates.push_back({&entry, unseen, entry.target->stem_of(seen)});
  }
  if (has_known_kind) {
    std::erase_if(candidates, [](const Candidate& each) {
      return each.entry->rule->matches_anything && !each.entry->rule->source->terminal;
    });
  }
  const auto has_shorter_stem = [](const Candidate& a, const Candidate& b) {
    return a.directory.size() + a.stem.size() < b.directory.size() + b.stem.size();
  };
  if (!std::ranges::is_sorted(candidates, has_shorter_stem)) {
    std::ranges::stable_sort(candidates, has_shorter_stem);
  }
  return candidates;
}

std::vector<ImplicitSearch::Source> ImplicitSearch::sources_of(const Candidate& candidate) {
  const ImplicitRule& rule = *candidate.entry->rule;
  std::vector<Source> sources;
  for (std::size_t i = 0; i < rule.prerequisites.size(); ++i) {
    const Pattern& pattern = rule.prerequisites[i];
    const NamedPrerequisite& written = rule.source->prerequisites[i];
    std::string name(pattern.has_percent() ? candidate.directory : "");
    pattern.append_with_stem(candidate.stem, name);
    const Strings matches =
        has_wildcard(written.name.text()) ? evaluator_.observer.glob(name) : Strings{};
    for (const std::string& match : matches) {
      sources.push_back({match, written.order_only, written.waits, true});
    }
    if (name.starts_with("./")) name = std::string(without_dot_slash(name));
    if (matches.empty() && !name.empty()) {
      sources.push_back(
          {std::move(name), written.order_only, written.waits, pattern.has_percent()});
    }
  }
  return sources;
}

std::unique_ptr<ImplicitSearch::Match> ImplicitSearch::try_rule(Attempt& attempt,
                                                                Candidate& candidate) {
  const ScopedValue in_use(candidate.entry->rule->in_use, true);
  if (!candidate.entry->rule->source->deferred.empty()) {
    if (!expand_and_find_sources(attempt, candidate)) return nullptr;
  } else {
    if (candidate.sources.empty()) candidate.sources = sources_of(candidate);
    for (Source& source : candidate.sources) {
      if (!find_source(attempt, candidate, source)) return nullptr;
    }
  }
  return std::make_unique<Match>(Match{candidate.entry, std::string(candidate.directory),
                                       std::string(candidate.stem), std::move(candidate.sources)});
}

// Each try expands the words again, as make's does.
bool ImplicitSearch::expand_and_find_sources(Attempt& attempt, Candidate& candidate) {
  const Node stand_in{.name = Name(attempt.name)};
  const Node& node = attempt.node != nullptr ? *attempt.node : stand_in;
  const Scope* scope =
      attempt.node != nullptr ? scopes_.of(*attempt.node) : scopes_.with_outer(stand_in, nullptr);
  candidate.sources.clear();
  PatternExpansion words(*candidate.entry->rule->source, candidate.directory, candidate.stem);
  while (!words.is_at_end()) {
    for (const auto& [each, from_stem] : words.next_word(evaluator_, scope, node)) {
      candidate.sources.push_back({each.name.str(), each.order_only, each.waits, from_stem});
      if (!find_source(attempt, candidate, candidate.sources.back())) return false;
    }
  }
  return true;
}

bool ImplicitSearch::find_source(Attempt& attempt, Candidate& candidate, Source& source) {
  if (!impossible_.empty() && impossible_.contains(source.name)) {
    candidate.rejected = true;
    return false;
  }
  if (is_at_hand(attempt, source)) return true;
  if (!attempt.may_chain) return false;
  source.chain = search({source.name, nullptr, attempt.lenient});
  if (!source.chain && !graph_.marks(Name::find(source.name)).mentioned) {
    impossible_.insert(source.name);
  }
  return source.chain != nullptr;
}

// Whether the file exists, or "ought to exist" in the manual's words.
bool ImplicitSearch::is_at_hand(Attempt& attempt, const Source& source) {
  const Name name = Name::find(source.name);
  const Marks marks = graph_.marks(name);
  if (marks.target) return true;
  if (name && attempt.node != nullptr) {
    const std::vector<Prerequisite>& prerequisites = attempt.node->prerequisites;
    const auto names_it = [name](const Prerequisite& prerequisite) {
      return prerequisite.node->name == name;
    };
    if (std::ranges::any_of(prerequisites, names_it)) return true;
  }
  if (finder_.exists(source.name)) return true;
  if (marks.mentioned || graph_.find(name) != nullptr) {
    if (attempt.lenient) return true;
    attempt.met_mentioned_file = true;
  }
  return finder_.search(source.name).has_value();
}

void ImplicitSearch::take_marks_of_pattern(Node& node, const Pattern& pattern) const {
  const Marks marks = evaluator_.database.marks(Name::find(pattern.text()));
  node.marks.precious |= marks.precious;
  node.marks.not_intermediate |= marks.not_intermediate;
}

void ImplicitSearch::apply(Node& node, Match& match) {
  const PatternRule& rule = *match.entry->rule->source;
  std::vector<Prerequisite> prerequisites;
  for (Source& source : match.sources) {
    Node& needed = graph_.node(Name(source.name));
    needed.marks.mentioned |= !source.from_stem;
    if (source.chain && !needed.searched && needed.recipe == nullptr) {
      apply(needed, *source.chain);
    }
    // A file is intermediate if only implicit rules know of it, whether as a link of this chain or
    // as another target of some rule.
    const Marks marks = needed.marks;
    needed.marks.intermediate |= marks.target && !marks.mentioned && !marks.not_intermediate;
    needed.searched |= rule.terminal;
    prerequisites.push_back({&needed, source.order_only, source.waits});
  }
  node.prerequisites.insert(node.prerequisites.begin(), prerequisites.begin(), prerequisites.end());
  node.recipe = rule.recipe;
  node.stem = Name(match.directory + match.stem);
  node.marks.target = node.searched = true;
  take_marks_of_pattern(node, *match.entry->target);
  for (const Pattern& pattern : rule.targets) {
    if (&pattern == match.entry->target) continue;
    Node& sibling = graph_.node(Name(match.directory + pattern.with_stem(match.stem)));
    if (&sibling == &node) continue;
    sibling.marks.target = true;
    take_marks_of_pattern(sibling, pattern);
    node.siblings.push_back(&sibling);
  }
}

}  // namespace mk2ninja
