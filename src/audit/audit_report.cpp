#include "mk2ninja/audit/audit_report.h"

#include <set>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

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
