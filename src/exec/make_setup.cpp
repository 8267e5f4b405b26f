#include "mk2ninja/exec/make_setup.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kStateVariable = "MK2NINJA_STATE";
constexpr std::string_view kStableShellVariable = "MK2NINJA_STABLE_SHELL";
constexpr std::string_view kOrderedVariable = "MK2NINJA_ORDERED";
constexpr std::string_view kLongestFirstVariable = "MK2NINJA_LONGEST_FIRST";
constexpr std::string_view kTrackCommandsVariable = "MK2NINJA_TRACK_COMMANDS";
constexpr std::string_view kCompdbVariable = "MK2NINJA_COMPDB";

}  // namespace

TreeSettings TreeSettings::from(const Environment& environment) {
  TreeSettings settings{.state_folder = std::string(environment.get(kStateVariable)),
                        .compile_database = std::string(environment.get(kCompdbVariable)),
                        .ordered = !environment.get(kOrderedVariable).empty(),
                        .longest_first = !environment.get(kLongestFirstVariable).empty(),
                        .track_commands = !environment.get(kTrackCommandsVariable).empty()};
  for (const std::string_view line : split(environment.get(kStableShellVariable))) {
    settings.stable_shells.emplace_back(line);
  }
  return settings;
}

void TreeSettings::write_to(EnvironmentChanges& changes) const {
  const auto put = [&changes](std::string_view name, const std::string& value) {
    changes[std::string(name)] = value.empty() ? std::nullopt : std::optional(value);
  };
  put(kStateVariable, state_folder);
  put(kStableShellVariable, join(stable_shells, "\n"));
  put(kCompdbVariable, compile_database);
  put(kOrderedVariable, ordered ? "1" : "");
  put(kLongestFirstVariable, longest_first ? "1" : "");
  put(kTrackCommandsVariable, track_commands ? "1" : "");
}

std::string temporary_directory(const Environment& environment) {
  for (const std::string_view name : kTemporaryDirectoryVariables) {
    std::string path(environment.get(name));
    if (!path.empty() && is_directory(path)) return path;
  }
  return "/tmp";
}

void report_idle_goal(const Goal& goal, Console& console) {
  const Node& node =
      goal.node->has_double_colon_rules() ? *goal.node->prerequisites.front().node : *goal.node;
  console.message(node.marks.phony || node.recipe == nullptr
                      ? concat("Nothing to be done for '", node.path.text(), "'.")
                      : concat("'", node.path.text(), "' is up to date."));
}

void blame_makefile(Goal& goal, Console& console) {
  const Makefile* makefile = goal.makefile;
  if (makefile == nullptr || makefile->error == 0 || !makefile->included_at ||
      std::exchange(goal.blamed, true)) {
    return;
  }
  console.warn(makefile->included_at,
               concat(makefile->name.text(), ": ", error_text(makefile->error)));
}

void report_missing_rule(const Node& node, const Node* parent, Console& console,
                         const Evaluator& evaluator) {
  const std::string message =
      concat("No rule to make target '", node.name.text(), "'",
             parent != nullptr ? concat(", needed by '", parent->name.text(), "'") : "");
  if (!evaluator.options.keep_going.is_on()) {
    throw Error({}, message, suggest_target(evaluator.database, node.name));
  }
  console.warn(concat("*** ", message, "."));
}

}  // namespace mk2ninja
