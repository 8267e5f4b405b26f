#include "mk2ninja/audit/audit_report.h"

#include <set>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

using Races = std::vector<const Race*>;

/// Drops each race that the mend of an earlier one removes too. A target's nearest race is tried
/// first, since its mend is the likeliest to remove the others.
Races without_implied(const MakeLog& make, Races races) {
  const auto rank = [](const Race* race) {
    return std::tuple(
        race->meeting.then->time(), -race->meeting.first->time(),
        race->then.deed == Deed::judges && race->then.actor.make != race->meeting.make,
        race->first.deed == Deed::lists || race->then.deed == Deed::lists);
  };
  std::stable_sort(races.begin(), races.end(),
                   [&rank](const Race* a, const Race* b) { return rank(a) < rank(b); });
  std::vector<std::vector<LinkLog>> links;
  for (const TargetLog& target : make.targets) {
    std::copy_if(target.links.begin(), target.links.end(), std::back_inserter(links.emplace_back()),
                 [](const LinkLog& link) { return link.depfile == 0; });
  }
  const auto links_of = [&links](std::uint32_t each) -> const auto& { return links[each]; };
  Races needed;
  std::vector<bool> below;
  const TargetLog* below_is_for = nullptr;
  for (const Race* race : races) {
    const std::uint32_t then = make.position_of(*race->meeting.then);
    const std::uint32_t first = make.position_of(*race->meeting.first);
    if (std::exchange(below_is_for, race->meeting.then) != race->meeting.then) {
      below = all_below(then, links.size(), links_of);
    }
    if (below[first]) continue;
    needed.push_back(race);
    links[then].push_back({first});
    below_is_for = nullptr;
  }
  return needed;
}

/// The cause of a race is one of its targets or its file: whichever has a part in the most races.
std::vector<Races> by_cause(const Races& races) {
  enum class Part : std::uint8_t { first, file, then };
  using Cause = std::pair<Part, std::string_view>;
  const auto causes_of = [](const Race& race) {
    return std::array{Cause{Part::first, race.meeting.first->key}, Cause{Part::file, race.path},
                      Cause{Part::then, race.meeting.then->key}};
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
    const Cause cause = *std::max_element(causes.begin(), causes.end(), has_fewer);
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
  const auto [make, first, then] = race.meeting;
  if (!then->has_recipe) return true;
  return race.first.deed == Deed::writes && !is_change(race.then.deed) &&
         race.then.deed != Deed::judges && !first->is_phony() && race.then.actor.make == make &&
         !then->lists_prerequisites;
}

std::string wait_for_idle_step(const CommonTarget& common) {
  return concat(as_make_word(common.target->name), ": ... ", as_make_word(common.to_first->name),
                " .WAIT ... ", as_make_word(common.to_then->name), "  # in the rule",
                common.target->place.empty() ? "" : " at ", common.target->place);
}

/// The text that follows the target's name in a mend.
std::string rest_of_rule(const TargetLog& then, const Races& races) {
  Strings normal;
  Strings order_only;
  for (const Race* race : races) {
    (wants_normal_prerequisite(*race) ? normal : order_only)
        .push_back(as_make_word(race->meeting.first->name));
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

Strings mends_for(const Races& races) {
  Strings lines;
  std::map<const TargetLog*, Races> by_target;
  for (const Race* race : races) {
    const auto common =
        race->follows_idle_step ? nearest_common_target(race->meeting) : std::nullopt;
    if (!common) {
      by_target[race->meeting.then].push_back(race);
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

std::string_view verb_for(Deed deed) {
  constexpr std::string_view kVerbs[] = {"writes", "removes",   "sets",  "makes", "reads",
                                         "runs",   "looks for", "lists", "needs", "needs"};
  return kVerbs[static_cast<std::size_t>(deed)];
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
  for (const Race& race : races) by_make[race.meeting.make].push_back(&race);
  std::vector<Finding> findings;
  // A makefile that is run several times has its faults each time.
  std::set<std::pair<std::string_view, Strings>> given;
  for (const auto& [make, own] : by_make) {
    for (Races& group : by_cause(without_implied(*make, own))) {
      Strings mends = mends_for(group);
      if (!given.emplace(make->directory, mends).second) continue;
      findings.push_back({std::move(group), std::move(mends)});
    }
  }
  return findings;
}

std::string AuditReport::from_top(const MakeLog& make, std::string_view name) const {
  return std::string(path_from(tree_, absolute_path(make.directory, name)));
}

std::string AuditReport::name_of(Actor actor) const {
  if (actor.make->is_only_reading) {
    return concat("the make that reads ", from_top(*actor.make, actor.make->makefile));
  }
  return concat("'", actor.target->name, "'");
}

std::string AuditReport::name_and_place_of(Actor actor) const {
  if (actor.make->is_only_reading) return name_of(actor);
  const TargetLog* placed = actor.target;
  while (placed != nullptr && placed->place.empty()) placed = actor.make->parent_of(*placed);
  const std::string place =
      from_top(*actor.make, placed != nullptr ? placed->place : actor.make->makefile);
  return concat(name_of(actor), " (", placed == actor.target ? "" : "built-in rule, for ", place,
                ")");
}

std::string AuditReport::sentence_for(const Race& race) const {
  const auto [first, first_deed] = race.first;
  auto [then, then_deed] = race.then;
  const bool is_own_target = then_deed == Deed::judges && then.target->has_recipe;
  if (const TargetLog* parent = then.make->parent_of(*then.target);
      then_deed == Deed::judges && !is_own_target && parent != nullptr) {
    then.target = parent;
  }
  const bool is_directory = first_deed == Deed::makes_directory ||
                            first_deed == Deed::needs_directory ||
                            then_deed == Deed::makes_directory;
  const bool is_link = is_own_target && race.path != then.target->path;
  const bool is_alike =
      first_deed == then_deed || (is_own_target && !is_link && first_deed == Deed::writes);
  const std::string_view own_verb = is_link ? "is a link to" : "has a recipe for";
  return concat(name_and_place_of(then), " ", is_own_target ? own_verb : verb_for(then_deed),
                is_directory ? " the directory " : " ", path_from(tree_, race.path), ", which ",
                name_and_place_of(first), is_alike ? " also " : " ", verb_for(first_deed),
                is_change(first_deed) ? "" : " before that");
}

std::string AuditReport::describe(const Finding& finding) const {
  const Race& race = *finding.races.front();
  const MakeLog& make = *race.meeting.make;
  std::string text = concat("Race: ", sentence_for(race), ".\n");
  if (race.first.actor.make != &make || race.then.actor.make != &make) {
    text += concat("  They run under ", name_and_place_of({&make, race.meeting.then}), " and ",
                   name_and_place_of({&make, race.meeting.first}), ".\n");
  }
  // Other files are worth a line each. Other targets show in the mend.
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
  for (const std::string& mend : finding.mends) text += concat("    ", mend, "\n");
  return text;
}

std::string AuditReport::describe(const UnlistedInputs& inputs) const {
  if (inputs.empty()) return "";
  std::string text = "Unlisted inputs, where an edit would go unnoticed:\n";
  for (const auto& [path, readers] : inputs) {
    Strings names;
    for (const Actor reader : std::span(readers).first(std::min(readers.size(), kMostNamed))) {
      names.push_back(names.empty() ? name_and_place_of(reader) : name_of(reader));
    }
    text +=
        concat("  ", path_from(tree_, path), ", read by ", first_few(names, readers.size()), "\n");
  }
  return text;
}

std::string AuditReport::describe_blind_spots() const {
  std::string text;
  for (const Actor actor : order_.actors()) {
    if (const BlindSpot& spot = actor.target->trace.blind_spot) {
      text += concat("  ", name_and_place_of(actor), ": ", explanation_of(spot), "\n");
    }
  }
  return text.empty() ? "" : "These ran untraced, in part or as a whole:\n" + text;
}

AuditReport::Coverage AuditReport::coverage() const {
  Coverage coverage;
  std::map<std::string_view, bool> was_made;
  for (const auto [make, target] : order_.actors()) {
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
