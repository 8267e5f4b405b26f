#include "mk2ninja/make/eval/database.h"

namespace mk2ninja {

std::string PatternRule::signature() const {
  std::string text;
  for (const Pattern& target : targets) text += concat(target.text(), " ");
  text += ':';
  for (const NamedPrerequisite& prerequisite : prerequisites) {
    text += concat(" ", prerequisite.name.text());
  }
  return text + deferred;
}

Marks& Database::mention(Name name) {
  Marks& marks = marks_[name];
  if (!marks.mentioned) mentioned_.push_back(name);
  marks.mentioned = true;
  return marks;
}

Target& Database::target(Name name) {
  if (Target* known = find_target(name)) return *known;
  mention(name);
  return *(index_[name] = &targets_.emplace_back(Target{name}));
}

const Recipe& Database::add_recipe(Location location, std::string text) {
  return recipes_.emplace_back(Recipe{location, std::move(text)});
}

Depfile Database::make_depfile(Name path, std::uint32_t order, const DepfileWords& words) {
  std::size_t line_count = 0;
  std::size_t bare_count = 0;
  for (const DepfileWords::Rule& rule : words.rules) {
    if (rule.prerequisites > 0) ++line_count;
    if (rule.prerequisites == 0) bare_count += rule.targets;
  }
  const auto lines = arena.allocate<Depfile::Line>(line_count);
  const auto bare_targets = arena.allocate<Name>(bare_count);
  auto line = lines.begin();
  auto bare = bare_targets.begin();
  auto word = words.words.begin();
  // With -MP the bare targets repeat the prerequisites in order, and need not be looked up again.
  std::span<const NamedPrerequisite> expected;
  const auto bare_name = [&expected](std::string_view text) {
    while (!expected.empty()) {
      const Name name = expected.front().name;
      expected = expected.subspan(1);
      if (name.text() == text) return name;
    }
    return Name(text);
  };
  for (const DepfileWords::Rule& rule : words.rules) {
    if (rule.prerequisites == 0) {
      for (std::uint32_t i = 0; i < rule.targets; ++i) *bare++ = bare_name(*word++);
      continue;
    }
    const auto targets = arena.allocate<Name>(rule.targets);
    for (Name& target : targets) target = Name(*word++);
    const auto prerequisites = arena.allocate<NamedPrerequisite>(rule.prerequisites);
    for (NamedPrerequisite& prerequisite : prerequisites) prerequisite = {Name(*word++)};
    *line++ = {targets, prerequisites};
    expected = prerequisites;
  }
  return {path, order, lines, bare_targets};
}

std::vector<std::pair<Name, Marks>> Database::marks_as_read() const {
  if (marks_before_finish_) return *marks_before_finish_;
  std::vector<std::pair<Name, Marks>> list;
  list.reserve(mentioned_.size());
  for (const Name name : mentioned_) list.emplace_back(name, marks(name));
  return list;
}

void Database::finish() {
  marks_before_finish_ = marks_as_read();
  for (const Depfile& depfile : depfiles) merge(depfile);
  for (const Makefile& makefile : makefiles) mention(makefile.name);
  apply_special_targets();
}

void Database::merge(const Depfile& depfile) {
  for (const Name name : depfile.bare_targets) mention(name).target = true;
  for (const Depfile::Line& line : depfile.lines) {
    const Location location{depfile.path, 1};
    const Clause& clause = arena.make(Clause{.prerequisites = line.prerequisites,
                                             .depfile = depfile.path,
                                             .location = location,
                                             .order = depfile.order});
    for (const NamedPrerequisite& prerequisite : line.prerequisites) mention(prerequisite.name);
    for (const Name name : line.targets) {
      mention(name).target = true;
      Target& owner = target(name);
      if (owner.double_colon) {
        throw Error(location, concat("target file '", name.text(), "' has both : and :: entries"));
      }
      if (owner.rules.empty()) owner.rules.emplace_back();
      std::vector<const Clause*>& clauses = owner.rules.front().clauses;
      const auto comes_before = [](const Clause* a, const Clause* b) {
        return a->order < b->order;
      };
      clauses.insert(std::ranges::upper_bound(clauses, &clause, comes_before), &clause);
    }
  }
}

std::optional<std::vector<Name>> Database::special(std::string_view name) const {
  const Target* found = find_target(Name::find(name));
  if (found == nullptr || found->rules.empty()) return std::nullopt;
  std::vector<Name> names;
  for (const Rule& rule : found->rules) {
    for (const Clause* clause : rule.clauses) {
      for (const NamedPrerequisite& prerequisite : clause->prerequisites) {
        names.push_back(prerequisite.name);
      }
    }
  }
  return names;
}

void Database::apply_special_targets() {
  struct Row {
    std::string_view name;
    void (*mark)(Marks&);
    bool Modes::*without_prerequisites;
  };
  static constexpr Row kRows[] = {
      {".PHONY", [](Marks& m) { m.phony = m.target = m.stated = true; }, nullptr},
      {".PRECIOUS", [](Marks& m) { m.precious = true; }, nullptr},
      {".LOW_RESOLUTION_TIME", [](Marks& m) { m.low_resolution = true; }, nullptr},
      {".NOTINTERMEDIATE", [](Marks& m) { m.not_intermediate = true; }, &Modes::no_intermediates},
      {".INTERMEDIATE", [](Marks& m) { m.intermediate = true; }, nullptr},
      {".SECONDARY", [](Marks& m) { m.intermediate = m.secondary = true; }, &Modes::all_secondary},
      {".SILENT", [](Marks& m) { m.silent = true; }, &Modes::silent},
      {".IGNORE", [](Marks& m) { m.ignores_errors = true; }, &Modes::ignore_errors},
      {".NOTPARALLEL", [](Marks& m) { m.not_parallel = true; }, &Modes::not_parallel},
  };
  for (const Row& row : kRows) {
    const auto names = special(row.name);
    if (!names) continue;
    if (names->empty() && row.without_prerequisites != nullptr) {
      modes.*row.without_prerequisites = true;
    }
    for (const Name name : *names) {
      Marks& marks = mention(name);
      row.mark(marks);
      if (marks.not_intermediate && marks.intermediate) {
        throw Error(concat(name.text(), " cannot be both .NOTINTERMEDIATE and ", row.name));
      }
    }
  }
  if (modes.no_intermediates && modes.all_secondary) {
    throw Error(".NOTINTERMEDIATE and .SECONDARY are mutually exclusive");
  }
  modes.export_all |= special(".EXPORT_ALL_VARIABLES").has_value();
  modes.delete_on_error |= special(".DELETE_ON_ERROR").has_value();
}

}  // namespace mk2ninja
