#include "mk2ninja/audit/audit_report.h"

#include <set>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

using Races = std::vector<const Race*>;

/// Drops each race that the fix of an earlier one removes too. A target's nearest race is tried
/// first, since its fix is the likeliest to remove the others.
Races without_implied(const MakeLog& make, Races races) {
  const auto rank = [](const Race* race) {
    return std::tuple(
        race->common_make.then->time(), -race->common_make.first->time(),
        race->then.access == Access::checks && race->then.run.make != race->common_make.make,
        race->first.access == Access::lists || race->then.access == Access::lists);
  };
  std::ranges::stable_sort(races,
                           [&rank](const Race* a, const Race* b) { return rank(a) < rank(b); });
  std::vector<std::vector<PrerequisiteLog>> prerequisites;
  for (const TargetLog& target : make.targets) {
    std::ranges::copy_if(
        target.prerequisites, std::back_inserter(prerequisites.emplace_back()),
        [](const PrerequisiteLog& prerequisite) { return prerequisite.depfile == 0; });
  }
  const auto prerequisites_of = [&prerequisites](std::uint32_t each) -> const auto& {
    return prerequisites[each];
  };
  Races needed;
  std::vector<bool> below;
  const TargetLog* below_is_for = nullptr;
  for (const Race* race : races) {
    const std::uint32_t then = make.position_of(*race->common_make.then);
    const std::uint32_t first = make.position_of(*race->common_make.first);
    if (std::exchange(below_is_for, race->common_make.then) != race->common_make.then) {
      below = all_below(then, prerequisites.size(), prerequisites_of);
    }
    if (below[first]) continue;
    needed.push_back(race);
    prerequisites[then].push_back({first});
    below_is_for = nullptr;
  }
  return needed;
}

/// The cause of a race is one of its targets or its file: whichever has a part in the most races.
std::vector<Races> by_cause(const Races& races) {
  enum class Part : std::uint8_t { first, file, then };
  using Cause = std::pair<Part, std::string_view>;
  const auto causes_of = [](const Race& race) {
    return std::array{Cause{Part::first, race.common_make.first->key}, Cause{Part::file, race.path},
                      Cause{Part::then, race.common_make.then->key}};
  };
  std::map<Cause, std::size_t> counts;
  for (const Race* race : races) {
    for (const Cause& cause : causes_of(*race)) ++counts[cause];
  }
  std::map<Cause, std::size_t> positions;
  std::vector<Races> groups;
  for (const Race* race : races) {
    const auto causes = causes_of(*race);
    const auto has_fewer = [&counts](const Cause& a, const Cause& b) {
      return counts[a] < counts[b];
    };
    const Cause cause = *std::ranges::max_element(causes, has_fewer);
    const auto [position, is_new] = positions.try_emplace(cause, groups.size());
    (is_new ? groups.emplace_back() : groups[position->second]).push_back(race);
  }
  return groups;
}

std::string as_make_word(std::string_view name) {
  std::string word;
  for (const char c : name) {
    if (contains(" :#%", c)) word += '\\';
    word.append(c == '$' ? 2 : 1, c);
  }
  return word;
}

/// A normal prerequisite also has the target remade, but shows in `$^`.
bool wants_normal_prerequisite(const Race& race) {
  const auto [make, first, then] = race.common_make;
  if (!then->has_recipe) return true;
  return race.first.access == Access::writes && !is_change(race.then.access) &&
         race.then.access != Access::checks && !first->is_phony() && race.then.run.make == make &&
         !then->lists_prerequisites;
}

std::string wait_for_idle_step(const CommonTarget& common) {
  return concat(as_make_word(common.target->name), ": ... ", as_make_word(common.to_first->name),
                " .WAIT ... ", as_make_word(common.to_then->name), "  # in the rule",
                common.target->place.empty() ? "" : " at ", common.target->place);
}

/// The text that follows the target's name in a fix.
std::string rest_of_rule(const TargetLog& then, const Races& races) {
  Strings normal;
  Strings order_only;
  for (const Race* race : races) {
    (wants_normal_prerequisite(*race) ? normal : order_only)
        .push_back(as_make_word(race->common_make.first->name));
  }
  std::string rest = then.is_double_colon_rule() ? ":: ..." : ":";
  for (auto each = normal.rbegin(); each != normal.rend(); ++each) rest += " " + *each;
  if (!order_only.empty()) rest += " |";
  for (auto each = order_only.rbegin(); each != order_only.rend(); ++each) rest += " " + *each;
  // After an empty recipe make looks at the file again.
  if (!then.has_recipe) rest += " ;";
  if (then.is_double_colon_rule()) rest += concat("  # in the rule at ", then.place);
  return rest;
}

Strings suggested_fixes_for(const Races& races) {
  Strings lines;
  std::map<const TargetLog*, Races> by_target;
  for (const Race* race : races) {
    const auto common =
        race->follows_idle_step ? nearest_common_target(race->common_make) : std::nullopt;
    if (!common) {
      by_target[race->common_make.then].push_back(race);
    } else if (std::string line = wait_for_idle_step(*common); !has(lines, line)) {
      lines.push_back(std::move(line));
    }
  }
  std::map<std::string, Strings> by_rest;
  for (const auto& [then, own] : by_target) {
    Strings& targets = by_rest[rest_of_rule(*then, own)];
    targets.push_back(as_make_word(then->name));
    // Directory search finds a file that is not there yet only if the makefile names it.
    if (!then->has_recipe && then->found_as != then->name) {
      targets.push_back(as_make_word(then->found_as));
    }
  }
  for (const auto& [rest, targets] : by_rest) lines.push_back(join(targets, " ") + rest);
  return lines;
}

constexpr std::size_t kMostNamed = 3;

std::string_view verb_for(Access access) {
  constexpr std::string_view kVerbs[] = {"writes", "removes",   "sets",  "makes", "reads",
                                         "runs",   "looks for", "lists", "needs", "needs"};
  return kVerbs[static_cast<std::size_t>(access)];
}

std::string explanation_of(const BlindSpot& spot) {
  switch (spot.cause) {
    case BlindSpot::Cause::debugger:
      return concat(spot.detail, " is a debugger, or uses one");
    case BlindSpot::Cause::closed_memory:
      return concat("the memory of ", spot.detail, " is closed to us");
    case BlindSpot::Cause::privileged_program:
      return concat(spot.detail, " runs with the rights of its owner");
    case BlindSpot::Cause::unknown_call:
      return concat(spot.detail, ", which we do not follow");
    case BlindSpot::Cause::survivor:
      return "it leaves a process running";
    case BlindSpot::Cause::tracer_failed:
    case BlindSpot::Cause::none:
      break;
  }
  return spot.detail;
}

/// `a, b, c and 7 more`
std::string first_few(const Strings& items, std::size_t count) {
  const std::string named = join(items, ", ");
  return count > items.size()
             ? concat(named, " and ", std::to_string(count - items.size()), " more")
             : named;
}

}  // namespace

std::vector<Finding> gather_findings(const std::vector<Race>& races) {
  std::map<const MakeLog*, Races> by_make;
  for (const Race& race : races) by_make[race.common_make.make].push_back(&race);
  std::vector<Finding> findings;
  // A makefile that is run several times has its faults each time.
  std::set<std::pair<std::string_view, Strings>> given;
  for (const auto& [make, own] : by_make) {
    for (Races& group : by_cause(without_implied(*make, own))) {
      Strings suggested_fixes = suggested_fixes_for(group);
      if (!given.emplace(make->directory, suggested_fixes).second) continue;
      findings.push_back({std::move(group), std::move(suggested_fixes)});
    }
  }
  return findings;
}

std::string AuditReport::from_top(const MakeLog& make, std::string_view name) const {
  return std::string(path_from(tree_, absolute_path(make.directory, name)));
}

std::string AuditReport::name_of(TargetRun run) const {
  if (run.make->is_only_reading) {
    return concat("the make that reads ", from_top(*run.make, run.make->makefile));
  }
  return concat("'", run.target->name, "'");
}

std::string AuditReport::name_and_place_of(TargetRun run) const {
  if (run.make->is_only_reading) return name_of(run);
  const TargetLog* placed = run.target;
  while (placed != nullptr && placed->place.empty()) placed = run.make->parent_of(*placed);
  const std::string place =
      from_top(*run.make, placed != nullptr ? placed->place : run.make->makefile);
  return concat(name_of(run), " (", placed == run.target ? "" : "built-in rule, for ", place, ")");
}

std::string AuditReport::sentence_for(const Race& race) const {
  const auto [first, first_access] = race.first;
  auto [then, then_access] = race.then;
  const bool is_own_target = then_access == Access::checks && then.target->has_recipe;
  if (const TargetLog* parent = then.make->parent_of(*then.target);
      then_access == Access::checks && !is_own_target && parent != nullptr) {
    then.target = parent;
  }
  const bool is_directory = first_access == Access::makes_directory ||
                            first_access == Access::needs_directory ||
                            then_access == Access::makes_directory;
  const bool is_link = is_own_target && race.path != then.target->path;
  const bool is_alike =
      first_access == then_access || (is_own_target && !is_link && first_access == Access::writes);
  const std::string_view own_verb = is_link ? "is a link to" : "has a recipe for";
  return concat(name_and_place_of(then), " ", is_own_target ? own_verb : verb_for(then_access),
                is_directory ? " the directory " : " ", path_from(tree_, race.path), ", which ",
                name_and_place_of(first), is_alike ? " also " : " ", verb_for(first_access),
                is_change(first_access) ? "" : " before that");
}

std::string AuditReport::describe(const Finding& finding) const {
  const Race& race = *finding.races.front();
  const MakeLog& make = *race.common_make.make;
  std::string text = concat("Race: ", sentence_for(race), ".\n");
  if (race.first.run.make != &make || race.then.run.make != &make) {
    text += concat("  They run under ", name_and_place_of({&make, race.common_make.then}), " and ",
                   name_and_place_of({&make, race.common_make.first}), ".\n");
  }
  // Other files are worth a line each. Other targets show in the fix.
  std::set<std::string_view> files{race.path};
  std::size_t unnamed = 0;
  for (const Race* other : std::span(finding.races).subspan(1)) {
    if (files.size() < kMostNamed && files.insert(other->path).second) {
      text += concat("  Also, ", sentence_for(*other), ".\n");
    } else {
      ++unnamed;
    }
  }
  if (unnamed > 0) {
    text += concat("  The same cause has ", counted(unnamed, "more pair"), " of targets.\n");
  }
  text += concat("  To mend it, add to ", from_top(make, make.makefile), ":\n");
  for (const std::string& fix : finding.suggested_fixes) text += concat("    ", fix, "\n");
  return text;
}

std::string AuditReport::describe(const UnlistedInputs& inputs) const {
  if (inputs.empty()) return "";
  std::string text = "Unlisted inputs, where an edit would go unnoticed:\n";
  for (const auto& [path, readers] : inputs) {
    Strings names;
    for (const TargetRun reader : std::span(readers).first(std::min(readers.size(), kMostNamed))) {
      names.push_back(names.empty() ? name_and_place_of(reader) : name_of(reader));
    }
    text +=
        concat("  ", path_from(tree_, path), ", read by ", first_few(names, readers.size()), "\n");
  }
  return text;
}

std::string AuditReport::describe_blind_spots() const {
  std::string text;
  for (const TargetRun run : order_.runs()) {
    if (const BlindSpot& spot = run.target->trace.blind_spot) {
      text += concat("  ", name_and_place_of(run), ": ", explanation_of(spot), "\n");
    }
  }
  return text.empty() ? "" : "These ran untraced, in part or as a whole:\n" + text;
}

AuditReport::Coverage AuditReport::coverage() const {
  Coverage coverage;
  std::map<std::string_view, bool> was_made;
  for (const auto [make, target] : order_.runs()) {
    if (!target->has_recipe) continue;
    coverage.recipes_run += target->has_run() ? 1 : 0;
    // A recipe that always runs may decide for itself that there is nothing to do.
    const bool is_made =
        target->has_run() && (!target->always_runs || target->trace.leaves_files());
    if (is_made || (!make->is_for_makefiles(*target) && is_regular_file(target->real_path))) {
      was_made[target->real_path] |= is_made;
    }
  }
  was_made.erase("");
  for (const auto& [path, is_made] : was_made) {
    ++(is_made ? coverage.files_made : coverage.files_up_to_date);
  }
  return coverage;
}

}  // namespace mk2ninja
