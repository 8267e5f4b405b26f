#include "mk2ninja/audit/findings.h"

#include <set>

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

}  // namespace mk2ninja
